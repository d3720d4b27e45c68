// The two passes over a tree's entries. Both multiply once for each node, so an entry costs only
// the length of a row.
#ifndef HOOI_COMPLETE_TREE_WALKS_H
#define HOOI_COMPLETE_TREE_WALKS_H

#include "complete/entry_tree.h"

namespace hooi {

// One row per item, each padded with zeros to whole vectors.
class ItemRows {
 public:
  ItemRows() = default;
  ItemRows(size_t items, size_t length)
      : length_(length), cells_(DenseTensor::zeros({round_up(length, kWidestVector), items})) {}

  size_t items() const { return cells_.shape()[1]; }
  size_t length() const { return length_; }
  size_t width() const { return cells_.shape()[0]; }
  double* row(size_t item) { return cells_.data() + item * width(); }
  const double* row(size_t item) const { return cells_.data() + item * width(); }

  // With a column per item.
  StridedMatrix transposed() const;
  arma::vec average() const;
  arma::mat to_matrix() const;
  // With `map` times each row in place of the row.
  ItemRows mapped(const Runtime& runtime, const arma::mat& map) const;

 private:
  size_t length_ = 0;
  DenseTensor cells_;
};

// A mode's rows, and how much each item's entries count. Null weights are ones.
struct WeightedRows {
  const ItemRows* rows;
  const double* weights;
};
using ModeRows = std::vector<WeightedRows>;

// Projects each slice on the weighted rows of the other modes, which gives a column of the
// unfolding.
class SliceProjector {
 public:
  // Without `with_values`, every entry counts as 1.
  SliceProjector(const Runtime& runtime, const EntryTree& tree, ModeRows rows, bool with_values);

  // Of a projected slice, in which the deepest mode runs fastest and is padded.
  size_t length() const { return lengths_.front(); }
  // A core's unfolding with a column for each of those cells, and padded rows.
  DenseTensor unfold(const arma::vec& core) const;
  // A core from the transpose of such an unfolding, whose columns need no padding.
  arma::vec fold(const DenseTensor& transposed) const;

  size_t scratch_size() const { return offsets_.back(); }
  void project(size_t first, size_t count, size_t worker, double* scratch, double* result) const {
    sum_nodes(0, first, count, worker, scratch, result);
  }

  // The sum of a slice's squared values, weighted as in its projection.
  double squared_values(size_t slice) const { return sum_squares(0, slice); }

  // The unweighted sum of the squared residuals of the model with this core. Unless `residuals` is
  // null, they are written there too, in the tree's order.
  double squared_residuals(const arma::vec& core, double* residuals) const;

 private:
  const ItemRows& rows_at(size_t level) const { return *rows_[tree_.levels()[level].mode].rows; }
  const double* weights_at(size_t level) const { return rows_[tree_.levels()[level].mode].weights; }
  // Calls visit(cell of a projected slice, component of the slices' mode, cell of the core).
  template <class Visit>
  void for_each_core_cell(const Visit& visit) const;
  void sum_nodes(size_t level, size_t first, size_t count, size_t worker, double* scratch,
                 double* result) const;
  double sum_squares(size_t level, size_t node) const;
  double descend(size_t level, size_t node, const double* above, size_t worker, double* scratch,
                 double* residuals) const;

  const Runtime& runtime_;
  const EntryTree& tree_;
  ModeRows rows_;
  bool with_values_;
  // By level: the length of a node's sum, how many nodes are summed at once, and where in the
  // scratch memory.
  Shape lengths_, batches_, offsets_;
};

}  // namespace hooi

#endif
