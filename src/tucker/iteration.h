// The two loops that every driver shares: over the sweeps of one fit, and over its starts.
#ifndef HOOI_TUCKER_ITERATION_H
#define HOOI_TUCKER_ITERATION_H

#include <functional>
#include <optional>

#include "tensor/factor.h"

namespace hooi {

using SweepObserver = std::function<void(const Factors&)>;

struct SweepOptions {
  size_t max_iter = 100;
  // At 0, a fit takes all `max_iter` sweeps.
  double tol = 1e-8;
  bool safeguard = true;
  // Shows progress, if there is one.
  SweepObserver after_sweep{};

  bool seeks_convergence() const { return max_iter > 0 && tol > 0; }
};

// The fit after a sweep.
struct SweepResult {
  Factors factors;
  double rss;
  // By the driver's own measure of change.
  bool converged;
};

struct History {
  std::vector<double> rss{};
  bool converged = false;

  size_t sweeps() const { return rss.size(); }
};

// Takes one sweep after the `done` ones. It returns nothing for a sweep that it has rejected, which
// does not count.
using TrySweep = std::function<std::optional<SweepResult>(size_t done)>;

// Sweeps until the fit converges, the sweeps run out or the user interrupts.
History iterate(const Runtime& runtime, const SweepOptions& options, const TrySweep& try_sweep);

// A further start, to be tried `times` times.
template <class Result>
struct Restart {
  size_t times;
  std::function<Result()> fit;
  // If there is this test, it is tried only while the best fit so far needs it.
  std::function<bool(const Result&)> is_needed{};
};

// The best of a first fit and its restarts, by Result::improves_on(). They run in order, so that
// their random draws do too.
template <class Result>
Result best_fit(Result best, const std::vector<Restart<Result>>& restarts) {
  for (const Restart<Result>& restart : restarts) {
    for (size_t tried = 0; tried < restart.times; ++tried) {
      if (restart.is_needed && !restart.is_needed(best)) break;
      Result fit = restart.fit();
      if (fit.improves_on(best)) best = std::move(fit);
    }
  }
  return best;
}

}  // namespace hooi

#endif
