#include "tucker/huber_loss.h"

namespace hooi {
namespace {

// A start sees the data clipped at this quantile, so that it wastes no component on an outlier.
constexpr double kBulkShare = 0.95;
// Noiseless data would take the threshold to zero. It stays above this share of the bulk.
constexpr double kLeastThreshold = 1e-9;
// A median never quite converges, so the threshold follows it only in steps of this share.
constexpr double kThresholdStep = 0.02;
// A threshold that falls faster than the model's own errors takes those for outliers, and the fit
// crawls. So it falls by this factor at most, while more than a few residuals are that large.
constexpr double kFastestFall = 0.7;
constexpr double kUsualShare = 0.98;
constexpr size_t kCoreReweighings = 2;

}  // namespace

HuberLoss::HuberLoss(TensorSource& data, const double* weights, double tuning)
    : WeightedCells(data, weights), roots_(data.shape()), tuning_(tuning) {
  weights_.for_each(
      [roots = roots_.data()](size_t i, double weight) { roots[i] = std::sqrt(weight); });
  bulk_ = weighted_quantiles(data_, {kBulkShare})[0];
  // In a tensor that is nearly all zeros, the data is the rest.
  if (bulk_ == 0) bulk_ = std::max(1.0, std::sqrt(working().squared_norm()));
}

arma::vec HuberLoss::weighted_quantiles(const DenseTensor& cells, const arma::vec& shares) const {
  const auto size = [&](size_t i) {
    return roots_.data()[i] > 0 ? roots_.data()[i] * cells.data()[i] : arma::datum::nan;
  };
  return size_quantiles(cells.size(), size, shares);
}

double HuberLoss::next_threshold() const {
  const arma::vec sizes = weighted_quantiles(scratch_, {0.5, kUsualShare});
  const double wanted = std::max(tuning_ * sizes[0] / kNormalMedianSize,
                                 std::min(kFastestFall * threshold_, sizes[1]));
  return std::abs(wanted - threshold_) > kThresholdStep * threshold_ ? wanted : threshold_;
}

void HuberLoss::reweigh(const DenseTensor& residuals, double threshold) {
  threshold_ = std::max(threshold, kLeastThreshold * bulk_);
  weights_.assign([t = threshold_, r = residuals.data(), roots = roots_.data()](size_t i) {
    return roots[i] * roots[i] * (t / std::max(t, roots[i] * std::abs(r[i])));
  });
}

double HuberLoss::loss() {
  return sum_cells(working().runtime(), roots_.size(),
                   [t = threshold_, r = scratch_.data(), roots = roots_.data()](size_t i) {
                     const double size = roots[i] * std::abs(r[i]);
                     const double within = std::min(size, t);
                     return within * (2 * size - within);
                   });
}

Start HuberLoss::automatic_start(const Groups& groups, double /*budget*/) {
  return clipped_start(data_, bulk_, groups);
}

Model HuberLoss::begin(const Factors& factors) {
  reweigh(data_, bulk_);
  Model model = WeightedCells::begin(factors);
  for (size_t round = 0; round < kCoreReweighings; ++round) {
    // evaluate() has left the model's residuals.
    reweigh(scratch_, next_threshold());
    model = fit_core(model);
  }
  return model;
}

void HuberLoss::prepare(Model& model) {
  store_residual(model);
  reweigh(scratch_, next_threshold());
  model.rss = loss();
  WeightedCells::prepare(model);
}

}  // namespace hooi
