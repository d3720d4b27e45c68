#include "complete/covariance_fill.h"

#include <random>

#include "linalg/cellwise.h"

namespace hooi {
namespace {

// The first signal covariance has this share of its mean variance in every direction.
constexpr double kFirstRidge = 0.03;

Covariances first_model(const Runtime& runtime, const DenseTensor& filled,
                        const CovariancePlan& plan) {
  Covariances modes;
  for (size_t k = 0; k < filled.shape().size(); ++k) {
    ModeMap signal = arma::ones(filled.shape()[k]);
    if (!plan.is_diagonal[k]) {
      signal = gram(runtime, filled.view().unfolding(k));
      signal /= std::max(arma::mean(signal.diag()), kTinyVariance);
      signal.diag() += kFirstRidge;
    }
    modes.push_back(first_covariance(runtime, signal, k == 0 ? plan.noise : 1));
  }
  return modes;
}

class Learner {
 public:
  Learner(const Runtime& runtime, const Shape& shape)
      : runtime_(runtime), ratios_(shape), scratch_(shape) {}

  // `joint` is the complete tensor in the joint basis, and stays so.
  void update(size_t mode, Covariances& modes, DenseTensor& joint) {
    signal_ratios(runtime_, modes, ratios_);
    const bool is_diagonal = modes[mode].is_diagonal();
    const Evidence signal = evidence(mode, is_diagonal, joint, [](double ratio) { return ratio; });
    Evidence noise = evidence(mode, is_diagonal, joint, [](double) { return 1.0; });
    map_mode(runtime_, update_covariance(runtime_, signal, std::move(noise), modes[mode]), mode,
             joint, scratch_);
  }

  // Random signs, which the mode products turn into nearly Gaussian noise.
  const double* noise() {
    double* cells = scratch_.data();
    std::uint64_t word = 0;
    for (size_t i = 0, count = scratch_.size(); i < count; ++i, word >>= 1) {
      if (i % 64 == 0) word = bits_();
      cells[i] = 2 * static_cast<double>(word & 1) - 1;
    }
    return cells;
  }

 private:
  // Of the part whose variance in a cell is `variance(ratio)`.
  template <class Variance>
  Evidence evidence(size_t mode, bool is_diagonal, const DenseTensor& joint, Variance variance) {
    double* to = scratch_.data();
    const double* ratios = ratios_.data();
    for_each_cell(runtime_, scratch_.size(),
                  [=](size_t i) { to[i] = variance(ratios[i]) / (ratios[i] + 1); });
    const arma::vec expected = slice_sums(runtime_, scratch_.view(), 1)[mode];
    for_each_cell(runtime_, scratch_.size(), [=, cells = joint.data()](size_t i) {
      to[i] = cells[i] * std::sqrt(variance(ratios[i])) / (ratios[i] + 1);
    });
    if (is_diagonal) return {slice_sums(runtime_, scratch_.view(), 2)[mode], expected};
    return {gram(runtime_, scratch_.view().unfolding(mode)), expected};
  }

  const Runtime& runtime_;
  DenseTensor ratios_, scratch_;
  std::mt19937_64 bits_;
};

}  // namespace

CovarianceFill covariance_fill(const Runtime& runtime, const DenseView& cells, arma::vec imputed,
                               const CovariancePlan& plan) {
  ConditionalLaw law(runtime, cells);
  Learner learner(runtime, cells.shape);
  Covariances modes =
      plan.start.empty() ? first_model(runtime, law.filled(imputed), plan) : plan.start;
  arma::vec total(imputed.n_elem, arma::fill::zeros);
  arma::vec mean;
  for (size_t round = 0;; ++round) {
    law.set_model(modes);
    if (round >= plan.burn_in) {
      imputed = mean = law.mean(mean.is_empty() ? imputed : mean);
      total += mean;
    }
    if (round + 1 == plan.rounds) break;
    imputed = law.draw(imputed, learner.noise());
    DenseTensor& joint = law.joint_cells(imputed);
    for (size_t mode = 0; mode < modes.size(); ++mode) learner.update(mode, modes, joint);
  }
  return {modes, total / static_cast<double>(plan.rounds - plan.burn_in), law.lone_variances()};
}

}  // namespace hooi
