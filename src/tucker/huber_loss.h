#ifndef HOOI_TUCKER_HUBER_LOSS_H
#define HOOI_TUCKER_HUBER_LOSS_H

#include "tucker/weighted_cells.h"

namespace hooi {

// The median of the absolute value of a standard normal variable.
constexpr double kNormalMedianSize = 0.6744897501960817;

// Huber's loss, which is the square of a residual up to a threshold and linear beyond. Before each
// sweep the threshold is set to `tuning` robust standard deviations of the residuals, and each
// cell's weight to the share of its residual that lies within it.
class HuberLoss final : public WeightedCells {
 public:
  HuberLoss(TensorSource& data, const double* weights, double tuning);

  Model begin(const Factors& factors) override;
  void prepare(Model& model) override;
  Start automatic_start(const Groups& groups, double budget) override;
  // A second start would waste its single components on the outliers.
  bool may_be_poor(const Fit& /*fit*/) override { return false; }

 private:
  double loss() override;
  arma::vec weighted_quantiles(const DenseTensor& cells, const arma::vec& shares) const;
  // From the residuals in scratch_.
  double next_threshold() const;
  void reweigh(const DenseTensor& residuals, double threshold);

  DenseTensor roots_;  // Of the weights that the cells have before any residual is known.
  double tuning_;
  double bulk_;  // The size of all but the largest cells.
  double threshold_ = 0;
};

}  // namespace hooi

#endif
