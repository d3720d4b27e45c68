#include "tucker/hooi.h"

#include "tucker/momentum.h"

namespace hooi {
namespace {

// Near an optimum, an update of m symmetric modes gains about m times what it gains for one. One
// that gains less than this share of it has overshot, and is on its way to a cycle.
constexpr double kSufficientGain = 0.5;

// Sums of squares of the core, for an update of a symmetric group.
struct Step {
  Factors factors;
  double one_mode;   // With the new factor in the group's first mode only.
  double all_modes;  // With the new factor in all of them.
};

Step try_update(TensorSource& x, const Group& group, Factors factors, double gamma,
                arma::vec& spectrum) {
  const Runtime& runtime = x.runtime();
  const arma::mat& current = *factors[group.modes.front()];
  const auto w = x.unfolding(group.modes.front(), factors);
  Eigenpairs found = gamma > 0
                         ? damped_subspace(runtime, *w, current, gamma)
                         : leading_subspace(runtime, *w, current.n_cols, Accuracy::kFull, current);
  if (gamma == 0) spectrum = spectrum_of(found);
  const double one_mode = gamma > 0 ? arma::accu(found.vectors % w->gram_times(found.vectors))
                                    : arma::accu(found.values);
  set_factor(factors, group, std::move(found.vectors));
  return {factors, one_mode, squared_norm(runtime, x.project(factors))};
}

// Returns what the update gains for one mode. That is zero only at a fixed point, whereas the fit
// can also stand still along a cycle.
double update_symmetric(TensorSource& x, const Group& group, bool safeguard, Factors& factors,
                        double& kept, arma::vec& spectrum) {
  const double rounding = kRounding * std::max(kept, x.squared_norm());
  Step step = try_update(x, group, factors, 0, spectrum);
  const double largest_value = spectrum[0];
  const auto overshoots = [&](const Step& tried) {
    return tried.all_modes - kept <
           kSufficientGain * std::max(0.0, tried.one_mode - kept) - rounding;
  };
  for (double gamma = largest_value; safeguard && overshoots(step); gamma *= 2) {
    // By now the damped factor is the current one, to rounding.
    if (!(gamma > 0) || gamma * arma::datum::eps > largest_value) return 0;
    step = try_update(x, group, factors, gamma, spectrum);
  }
  const double one_mode_gain = step.one_mode - kept;
  factors = step.factors;
  kept = step.all_modes;
  return one_mode_gain > 2 * rounding ? one_mode_gain : 0;
}

// One sweep. Later groups see the factors updated before them.
double sweep(TensorSource& x, const Groups& groups, bool safeguard, Factors& factors,
             Spectra& spectra) {
  double unsettled = 0;
  double kept = 0;  // The core's sum of squares.
  for (const Group& group : groups) {
    const size_t mode = group.modes.front();
    if (group.modes.size() > 1) {
      if (&group == &groups.front()) kept = squared_norm(x.runtime(), x.project(factors));
      unsettled += update_symmetric(x, group, safeguard, factors, kept, spectra[mode]);
      continue;
    }
    const arma::mat& current = *factors[mode];
    Eigenpairs found = leading_subspace(x.runtime(), *x.unfolding(mode, factors), current.n_cols,
                                        Accuracy::kFull, current);
    kept = arma::accu(found.values);
    spectra[mode] = spectrum_of(found);
    set_factor(factors, group, std::move(found.vectors));
  }
  return unsettled;
}

}  // namespace

Fit hooi(Objective& objective, const Groups& groups, const Factors& start,
         const SweepOptions& options) {
  TensorSource& x = objective.working();
  Momentum momentum(options.safeguard && options.tol > 0 && objective.is_steady());
  Fit fit{objective.begin(start)};
  fit.spectra.resize(start.size());
  while (options.wants_more(fit.rss_by_sweep.size(), fit.converged)) {
    objective.prepare(fit.model);
    const bool is_plain = !momentum.is_moving();
    Factors factors = momentum.start(x.runtime(), groups, fit.model.factors);
    const double unsettled = sweep(x, groups, options.safeguard, factors, fit.spectra);
    Model next = objective.evaluate(factors);
    const Verdict verdict = objective.judge(fit.model, next);
    if (verdict == Verdict::kRejected || !momentum.accept(fit.model, next)) continue;
    const double change = std::max(std::abs(next.rss - fit.model.rss), unsettled);
    const bool is_small = change <= std::max(options.tol * next.rss, next.rounding);
    if (is_small) momentum.stop();
    fit.converged = is_small && is_plain && verdict == Verdict::kAccepted;
    fit.model = std::move(next);
    fit.rss_by_sweep.push_back(fit.model.rss);
    fit.size_by_sweep.push_back(squared_norm(x.runtime(), fit.model.core));
    options.after_sweep(fit.model);
  }
  return fit;
}

}  // namespace hooi
