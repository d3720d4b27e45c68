#include "tucker/hooi.h"

#include "linalg/warm_subspace.h"
#include "tucker/extrapolation.h"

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

// How the factor of an asymmetric mode is found.
enum class Update {
  kExact,
  // Exactly, and with the extra vectors for a warm update.
  kExactWithExtra,
  // By one step from the last factor, if that has extra vectors.
  kWarm,
};

struct Sweep {
  Factors factors;
  // What symmetric groups could still gain, though the fit may stand still.
  double remaining_gain = 0;
  bool is_exact = true;
};

// One sweep. Later groups see the factors updated before them.
Sweep sweep(TensorSource& x, const Groups& groups, bool safeguard, Update update, const Model& last,
            Factors start, Spectra& spectra) {
  const Runtime& runtime = x.runtime();
  Sweep done{std::move(start)};
  Factors& factors = done.factors;
  double kept = arma::datum::nan;  // The core's sum of squares, where it is known.
  for (const Group& group : groups) {
    const size_t mode = group.modes.front();
    if (group.modes.size() > 1) {
      if (std::isnan(kept)) kept = squared_norm(runtime, x.project(factors));
      done.remaining_gain += update_symmetric(x, group, safeguard, factors, kept, spectra[mode]);
      continue;
    }
    const auto w = x.unfolding(mode, factors);
    const Factor& u = last.factors[mode];
    const bool is_warm = update == Update::kWarm && u.extra() != nullptr;
    const size_t extra = update == Update::kExact ? 0 : extra_count(x, group, last.core.shape());
    Eigenpairs found = is_warm
                           ? warm_subspace(runtime, *w, *u, *u.extra())
                           : leading_subspace(runtime, *w, u->n_cols, Accuracy::kFull, *u, extra);
    done.is_exact = done.is_exact && !is_warm;
    kept = is_warm ? arma::datum::nan : arma::accu(found.values);
    spectra[mode] = spectrum_of(found);
    set_factor(factors, group, std::move(found.vectors), std::move(found.extra));
  }
  return done;
}

}  // namespace

// Shortcuts can gain little by overshooting or by missing a direction. So only a plain sweep, which
// is Algorithm 1's own, shows convergence, and one is tried as soon as it is likely to.
Fit hooi(Objective& objective, const Groups& groups, Model start, const SweepOptions& options) {
  TensorSource& x = objective.working();
  const bool takes_shortcuts = options.safeguard && options.tol > 0 && objective.is_steady();
  const Update exact = takes_shortcuts ? Update::kExactWithExtra : Update::kExact;
  Extrapolation extrapolation(x.runtime(), groups, takes_shortcuts);
  Fit fit{std::move(start)};
  fit.spectra.resize(x.shape().size());
  bool wants_plain = !takes_shortcuts;
  fit.history = iterate(x.runtime(), options, [&](size_t sweeps) -> std::optional<SweepResult> {
    objective.prepare(fit.model);
    const std::optional<Factors> moved =
        wants_plain ? std::nullopt : extrapolation.start(fit.model.factors);
    const Sweep done = sweep(x, groups, options.safeguard, wants_plain ? exact : Update::kWarm,
                             fit.model, moved.value_or(fit.model.factors), fit.spectra);
    const bool is_plain = done.is_exact && !moved;
    Model next = objective.evaluate(done.factors);
    const Verdict verdict = objective.judge(fit.model, next);
    if (verdict == Verdict::kRejected) return std::nullopt;
    if (!is_plain && next.rss > fit.model.rss) {
      extrapolation.forget();
      wants_plain = !moved;
      return std::nullopt;
    }
    const double change = std::max(std::abs(next.rss - fit.model.rss), done.remaining_gain);
    const double negligible = std::max(options.tol * next.rss, next.rounding);
    if (!is_plain && change <= negligible && sweeps + 1 == options.max_iter) {
      wants_plain = true;  // No later sweep could confirm this one.
      return std::nullopt;
    }
    extrapolation.accept(fit.model, next);
    const bool converged = change <= negligible && is_plain && verdict == Verdict::kAccepted;
    wants_plain = !takes_shortcuts || std::min(change, extrapolation.expected_gain()) <= negligible;
    fit.model = std::move(next);
    fit.size_by_sweep.push_back(squared_norm(x.runtime(), fit.model.core));
    return SweepResult{fit.model.factors, fit.model.rss, converged};
  });
  return fit;
}

}  // namespace hooi
