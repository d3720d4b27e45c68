#ifndef HOOI_TENSOR_SPARSE_LAYOUT_H
#define HOOI_TENSOR_SPARSE_LAYOUT_H

#include <cstdint>

#include "kernels/kernel_table.h"
#include "tensor/model_cells.h"

namespace hooi {

// The non-zero cells of a tensor, each once, in any order.
struct SparseEntries {
  CellList cells;
  const double* values;
};

using EntryOrder = std::vector<std::uint32_t>;

// A stable counting sort for each key, the least significant first.
EntryOrder sort_entries(const Runtime& runtime, const CellList& cells, const Shape& shape,
                        const Shape& keys);

// Entries sorted by their indices in the `keys` modes. A run is those that share them all, and
// stores them once. Within it, a fibre is those that differ only in the `leaf`: the longest of the
// other modes, which usually leaves the fewest fibres.
class SparseLayout {
 public:
  SparseLayout(const Runtime& runtime, const SparseEntries& entries, const Shape& shape, Shape keys,
               double scale);

  const Shape& keys() const { return keys_; }
  size_t runs() const { return starts_.size() - 1; }
  size_t begin(size_t run) const { return starts_[run]; }
  size_t end(size_t run) const { return starts_[run + 1]; }
  // For a key, one index per run; for another mode, one per entry.
  const std::uint32_t* indices(size_t mode) const { return indices_[mode].data(); }
  const double* values() const { return values_.data(); }
  size_t entries() const { return entries_; }

  size_t leaf() const { return leaf_; }
  // The first entry of each fibre, then the number of entries. Empty where few fibres have several.
  const std::vector<std::uint32_t>& fibres() const { return fibres_; }
  size_t first_fibre(size_t run) const { return first_fibres_[run]; }

  // The first run of each of about `count` pieces with equally many entries, then runs().
  Shape balanced_pieces(size_t count) const;

 private:
  // Whether each entry starts a run or a fibre. `shared` are the modes of a fibre, the keys last.
  Buffer<unsigned char> mark_starts(const Runtime& runtime, const Shape& shared) const;
  void find_starts(const Runtime& runtime, const Shape& shared);

  Shape keys_;
  size_t leaf_ = 0;
  std::vector<std::uint32_t> starts_, fibres_, first_fibres_;
  size_t entries_;
  std::vector<Buffer<std::uint32_t>> indices_;
  Buffer<double> values_;
};

// Matrices copied row by row, with the layout's indices into them, as the kernels take them.
class RowTables {
 public:
  // `rows` is memory to reuse, with a buffer for each mode.
  RowTables(const SparseLayout& layout, std::vector<Buffer<double>>& rows)
      : layout_(layout), rows_(rows) {}

  // The first one added leads.
  void add(size_t mode, const arma::mat& m);
  // All but the range of entries is filled in.
  EntryRun run() const;
  size_t scratch_size() const;
  size_t sums_size() const { return run().sums_stride * run().weight_count; }

 private:
  const SparseLayout& layout_;
  std::vector<Buffer<double>>& rows_;
  std::vector<RowTable> tables_;
};

}  // namespace hooi

#endif
