#include "complete/observed_sweeps.h"

#include "complete/core_update.h"
#include "complete/row_update.h"

namespace hooi {
namespace {

// A component has shrunk to zero when all of its cells hold less than this share of one cell's
// noise.
constexpr double kVanishedShare = 0.1;
// At the default tolerance, a short list then stops at gains of a half in the log evidence.
constexpr double kFewestObservations = 1e4;
// A step this short that still raises the loss is at the optimum, to rounding.
constexpr double kShortestStep = 1e-3;
// A step that was halved is back after seven good sweeps.
constexpr double kStepRecovery = 1.1;
// A sweep that lowers the rss by more than this share of what is left is still gaining digits.
constexpr double kDigitGain = 0.25;

void measure_residuals(ObservedCells& data, const CoreEquations& equations, Rule rule,
                       Posterior& posterior) {
  posterior.rss = residual_squares(data, posterior);
  // Values that are all the same have no noise, however few they are.
  if (rule == Rule::kLeastSquares || data.scatter() <= kLeastVariance) return;
  const double expected = rule == Rule::kWarmUp
                              ? posterior.rss
                              : equations.squares -
                                    2 * arma::dot(posterior.core, equations.products) +
                                    arma::dot(posterior.core_moments, equations.information);
  posterior.variance = std::max(kLeastVariance, expected / data.count());
}

double loss_of(const ObservedCells& data, const Posterior& posterior, Rule rule) {
  if (rule != Rule::kShrink) return posterior.rss;
  double loss = data.observations() * std::log(posterior.variance) / 2 + posterior.core_divergence;
  for (const Group& group : data.groups()) {
    const ModePosterior& mode = posterior.modes[group.modes.front()];
    loss += mode.divergence + mode.noise.loss;
  }
  return loss;
}

// The rows of a symmetric group move all at once, each as if the others stood still. So they can
// overshoot, and go only the share `step` of their way.
Posterior sweep_once(ObservedCells& data, Posterior posterior, Rule rule, double step) {
  CoreEquations equations;
  for (const Group& group : data.groups()) {
    const bool is_shared = group.modes.size() > 1;
    const bool is_last = &group == &data.groups().back();
    update_rows(data, group, rule, is_shared ? step : 1, posterior,
                is_last && !is_shared ? &equations : nullptr);
    if (is_shared) equations = core_equations(data, posterior);
    if (is_shared || is_last) update_core(data, equations, rule, step, posterior);
  }
  measure_residuals(data, equations, rule, posterior);
  return posterior;
}

// The change of the loss that counts as none.
double negligible_change(const ObservedCells& data, const Posterior& posterior, Rule rule,
                         double tol) {
  if (rule != Rule::kShrink) {
    return std::max(tol * posterior.rss, summed_rounding(posterior.rss, data.squared_norm()));
  }
  // The loss is this times the log of the variance. Its last gains come slowly, and move no
  // prediction, so they are held to the root of the tolerance.
  const double scale = std::max(data.observations(), kFewestObservations) / 2;
  return std::max(scale * std::sqrt(tol), kRounding * data.squared_norm() / posterior.variance);
}

}  // namespace

Posterior begin_observed(ObservedCells& data, const Factors& factors, Rule rule) {
  Posterior posterior;
  posterior.modes.resize(factors.size());
  for (const Group& group : data.groups()) {
    const arma::mat& u = *factors[group.modes.front()];
    posterior.set(group, exact_rows(u * std::sqrt(static_cast<double>(u.n_rows))));
  }
  posterior.core.zeros(cell_count(posterior.ranks()));
  if (rule != Rule::kLeastSquares) posterior.variance = std::max(kLeastVariance, data.scatter());
  const CoreEquations equations = core_equations(data, posterior);
  const Rule exact = rule == Rule::kShrink ? Rule::kWarmUp : rule;
  update_core(data, equations, exact, 1, posterior);
  measure_residuals(data, equations, exact, posterior);
  return posterior;
}

ObservedFit sweep_observed(ObservedCells& data, Posterior start, Rule rule,
                           const SweepOptions& options, const RecordedRss& recorded_rss) {
  const bool is_guarded = options.safeguard && data.groups().size() < data.shape().size();
  ObservedFit fit{std::move(start)};
  // A start that was cut to its ranks has the residual of the larger fit.
  if (options.max_iter == 0) fit.posterior.rss = residual_squares(data, fit.posterior);
  if (rule != Rule::kShrink) fit.loss = fit.posterior.rss;
  double step = 1;
  fit.history = iterate(data.runtime(), options, [&](size_t) -> std::optional<SweepResult> {
    const Shape ranks = fit.posterior.ranks();
    const double least_square =
        rule == Rule::kShrink ? kVanishedShare * fit.posterior.variance / data.observations() : 0;
    fit.posterior = in_principal_axes(data, std::move(fit.posterior), least_square, ranks);
    // Losses at different ranks do not compare.
    if (fit.posterior.ranks() != ranks) fit.loss = arma::datum::inf;
    const double last_rss = fit.posterior.rss;
    // Only a sweep that may be done again keeps its start in memory.
    Posterior next =
        sweep_once(data, is_guarded ? fit.posterior : std::exchange(fit.posterior, {}), rule, step);
    const double loss = loss_of(data, next, rule);
    const double negligible = negligible_change(data, next, rule, options.tol);
    if (is_guarded && loss > fit.loss + negligible && step > kShortestStep) {
      step /= 2;
      return std::nullopt;
    }
    // At the least variance the loss stands still, while an exact fit may still gain digits.
    const bool gains_digits =
        last_rss - next.rss >
        std::max(kDigitGain * next.rss, summed_rounding(next.rss, data.squared_norm()));
    const bool converged = std::abs(fit.loss - loss) <= negligible && !gains_digits;
    fit.posterior = std::move(next);
    fit.loss = loss;
    step = std::min(1.0, kStepRecovery * step);
    const double rss = recorded_rss ? recorded_rss(fit.posterior) : fit.posterior.rss;
    return SweepResult{fit.posterior.factors(), rss, converged};
  });
  return fit;
}

}  // namespace hooi
