#ifndef HOOI_TUCKER_CELL_WEIGHTS_H
#define HOOI_TUCKER_CELL_WEIGHTS_H

#include "linalg/cellwise.h"

namespace hooi {

// How much each cell of an array counts, from 0 to 1.
class CellWeights {
 public:
  // The `given` weights, or ones if that is null, but 0 where a cell is NaN. Such a cell is set to
  // 0.
  CellWeights(const Runtime& runtime, DenseTensor& cells, const double* given);

  const DenseTensor& values() const { return values_; }
  double total() const { return mean_ * static_cast<double>(values_.size()); }
  double mean() const { return mean_; }
  // The same for each slice of a mode.
  const arma::vec& means(size_t mode) const { return slice_means_[mode]; }

  // The sum of term(cell, weight), on threads. A term should multiply by the weight rather than
  // test it, since a branch on scattered cells is mispredicted.
  template <class Term>
  double sum(const Term& term) const {
    return sum_cells(runtime_, values_.size(),
                     [term, weights = values_.data()](size_t i) { return term(i, weights[i]); });
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each_cell(runtime_, values_.size(),
                  [visit, weights = values_.data()](size_t i) { visit(i, weights[i]); });
  }

  template <class Weight>
  void assign(const Weight& weight_of) {
    for_each_cell(runtime_, values_.size(),
                  [weight_of, weights = values_.data()](size_t i) { weights[i] = weight_of(i); });
    slice_means_ = slice_sums(runtime_, values_.view(), 1);
    for (arma::vec& sums : slice_means_) {
      sums *= static_cast<double>(sums.n_elem) / static_cast<double>(values_.size());
    }
    mean_ = arma::mean(slice_means_.front());
  }

 private:
  const Runtime& runtime_;
  DenseTensor values_;
  double mean_ = 0;
  std::vector<arma::vec> slice_means_;
};

}  // namespace hooi

#endif
