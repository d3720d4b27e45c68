#ifndef HOOI_TUCKER_LEAST_SQUARES_H
#define HOOI_TUCKER_LEAST_SQUARES_H

#include "tucker/objective.h"

namespace hooi {

// Every cell counts the same, so a sweep sees the data itself.
class LeastSquares final : public Objective {
 public:
  explicit LeastSquares(TensorSource& data) : data_(data) {}

  TensorSource& working() override { return data_; }
  bool is_steady() const override { return true; }
  Model evaluate(const Factors& factors) override;
  Start automatic_start(const Groups& groups, double budget) override;
  arma::vec slice_weights(const SliceDesign& design, size_t slice) const override;
  DenseTensor core_scores(const Factors& factors) override { return data_.project(factors); }
  arma::mat row_scores(const RowBasis& basis) override;

 private:
  TensorSource& data_;
};

}  // namespace hooi

#endif
