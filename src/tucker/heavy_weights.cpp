#include "tucker/heavy_weights.h"

#include <array>

#include "tensor/dense_source.h"

namespace hooi {
namespace {

// Weights are measured against their median. Ten cells of 720 at 100 times it did no harm, and at
// 1000 times they led to a poor optimum.
constexpr double kHeavyWeight = 100;
// Beyond the last of these, the sweeps hardly move the light cells, and hardly need to.
constexpr std::array<double, 3> kWeightCaps{10, 1e3, 1e5};
// The light cells can be wrong and still hold less of the loss than the sweeps leave ungained. So
// the direct fit must be better by this share, which is far above the default tolerance.
constexpr double kClearGain = 1e-4;

double median_weight(size_t cells, const double* weights) {
  const auto if_positive = [&](size_t i) { return weights[i] > 0 ? weights[i] : arma::datum::nan; };
  return size_quantiles(cells, if_positive, {0.5})[0];
}

// The loss of a model from another objective does not compare, so its first sweep always stands.
Fit go_on_from(const Model& model, double scale, Objective& objective, const Plan& plan) {
  Model start{model.factors, DenseTensor::copy_of({model.core.data(), model.core.shape(), scale}),
              arma::datum::inf};
  return hooi(objective, moving_groups(plan.groups), std::move(start), plan.sweeps);
}

Decomposition fit_in_stages(TensorSource& x, const double* weights, double median,
                            const MakeObjective& make_objective, Plan plan) {
  // Random starts have had their turn, and their draws.
  plan.random_starts = 0;
  if (plan.start == StartKind::kRandom) plan.start = StartKind::kAuto;
  const DenseTensor cells = x.project(Factors(x.shape().size()));
  DenseTensor capped(x.shape());
  Decomposition found;
  double scale = 1;  // Of the last stage's source, which has a norm of its own.
  for (const double ratio : kWeightCaps) {
    const double cap = ratio * median;
    if (cap >= 1) break;
    const double squares = sum_cells(x.runtime(), cells.size(), [&](size_t i) {
      const double weight = capped.data()[i] = std::min(1.0, weights[i] / cap);
      return weight > 0 ? weight * cells.data()[i] * cells.data()[i] : 0;
    });
    DenseSource source(x.runtime(), cells.data(), x.shape(), std::sqrt(squares));
    const auto objective = make_objective(source, capped.data());
    if (ratio == kWeightCaps.front()) {
      found = decompose(*objective, plan);
    } else {
      found.fit = go_on_from(found.fit.model, source.scale() / scale, *objective, plan);
    }
    scale = source.scale();
  }
  // Steps too short to change the loss say nothing of convergence, so the stage before must too.
  const bool was_converged = found.fit.history.converged;
  found.fit = go_on_from(found.fit.model, 1 / scale, *make_objective(x, weights), plan);
  found.fit.history.converged = found.fit.history.converged && was_converged;
  return found;
}

}  // namespace

// The direct fit is tried too, since light cells may hold bad values, which a cap would let in.
Decomposition decompose_weighted(TensorSource& x, const double* weights,
                                 const MakeObjective& make_objective, const Plan& plan) {
  Decomposition direct = decompose(*make_objective(x, weights), plan);
  if (weights == nullptr || !plan.sweeps.seeks_convergence()) return direct;
  const double median = median_weight(cell_count(x.shape()), weights);
  if (kHeavyWeight * median >= 1) return direct;
  Decomposition staged = fit_in_stages(x, weights, median, make_objective, plan);
  const Model& model = staged.fit.model;
  const bool prefers_direct = direct.fit.model.rss < (1 - kClearGain) * model.rss - model.rounding;
  return std::move(prefers_direct ? direct : staged);
}

}  // namespace hooi
