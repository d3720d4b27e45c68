#ifndef HOOI_COMPLETE_ENTRY_TREE_H
#define HOOI_COMPLETE_ENTRY_TREE_H

#include "tensor/sparse_layout.h"

namespace hooi {

// The entries of each slice of a mode, nested by their indices in the other modes. Level 0 has the
// slices, the last level the entries, and the one before it the fibres. The longest mode comes
// last, so that entries share as many fibres as they can.
class EntryTree {
 public:
  struct Level {
    size_t mode;
    std::vector<std::uint32_t> items;
    // The first child of each node in the next level, then the number of children.
    std::vector<std::uint32_t> starts;
  };

  EntryTree(const Runtime& runtime, const SparseEntries& entries, const Shape& shape, size_t mode,
            double scale);

  const std::vector<Level>& levels() const { return levels_; }
  size_t fibre_level() const { return levels_.size() - 2; }
  // The modes below the slices, deepest first.
  Shape inner_modes() const;
  const std::vector<double>& values() const { return values_; }
  // Where each of those came in the list. It is sorted anew, to save memory.
  EntryOrder order(const Runtime& runtime, const CellList& cells, const Shape& shape) const;

  size_t first_entry(size_t level, size_t node) const;
  // The first slice of each piece of work, then the number of slices.
  Shape pieces(size_t most_slices) const;

 private:
  std::vector<Level> levels_;
  std::vector<double> values_;
};

}  // namespace hooi

#endif
