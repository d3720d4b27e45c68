#ifndef HOOI_COMPLETE_OBSERVED_CELLS_H
#define HOOI_COMPLETE_OBSERVED_CELLS_H

#include <optional>

#include "complete/entry_tree.h"
#include "tucker/model.h"

namespace hooi {

// A list of observed cells, with every mirror cell written out. Its values are presented times
// scale(), a power of two that brings their root mean square near 1.
class ObservedCells {
 public:
  // Every mode is in one of the `groups`.
  ObservedCells(const Runtime& runtime, const SparseEntries& entries, Shape shape, Groups groups,
                double scale);

  const Runtime& runtime() const { return runtime_; }
  const SparseEntries& entries() const { return entries_; }
  const Shape& shape() const { return shape_; }
  // The longest modes come first, so that the core's equations are summed over the shortest.
  const Groups& groups() const { return groups_; }
  double scale() const { return scale_; }

  double count() const { return static_cast<double>(entries_.cells.count); }
  // Mirror cells share their noise, so an entry is only this share of an observation.
  double weight() const { return weight_; }
  double observations() const { return weight_ * count(); }
  double mean() const { return mean_; }
  // The mean square around it.
  double scatter() const { return squared_norm_ / count() - mean_ * mean_; }
  double squared_norm() const { return squared_norm_; }

  // Each is built when first needed.
  const EntryTree& tree(size_t mode);
  const EntryTree& last_tree() { return tree(groups_.back().modes.front()); }

 private:
  const Runtime& runtime_;
  SparseEntries entries_;
  Shape shape_;
  Groups groups_;
  double scale_;
  double weight_ = 1;
  double mean_ = 0;
  double squared_norm_ = 0;
  std::vector<std::optional<EntryTree>> trees_;
};

}  // namespace hooi

#endif
