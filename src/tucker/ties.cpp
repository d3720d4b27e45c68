#include "tucker/ties.h"

namespace hooi {
namespace {

// Squared singular values are resolved to about 1e-10 of themselves, so closer ones are equal.
constexpr double kTie = 1e-8;
// If each start finds either of two optima, this many miss the other once in 64 times.
constexpr size_t kTieStarts = 6;
// Two fits are as good within this share of the sum of squares, and differ beyond this sine.
constexpr double kSameFit = 1e-6;
constexpr double kOtherSubspace = 0.1;

bool is_tied(const Spectra& spectra, const Group& group) {
  const size_t mode = group.modes.front();
  if (spectra.empty() || spectra[mode].n_elem <= group.rank) return false;
  const arma::vec& values = spectra[mode];
  const double last = values[group.rank - 1];
  return last > kRoundingComponent * values[0] && last - values[group.rank] < kTie * last;
}

bool spans_other(const Runtime& runtime, const arma::mat& u, arma::mat v) {
  project_out(runtime, u, v);
  return arma::accu(arma::square(v)) > kOtherSubspace * kOtherSubspace;
}

}  // namespace

Shape tied_modes(Objective& objective, const Groups& groups, const Start& start, const Fit& fit,
                 SweepOptions sweeps) {
  TensorSource& x = objective.working();
  // Sweeps that moved and converged may have broken a tie of the start. Others then must show it.
  const bool may_be_broken = fit.history.converged && fit.history.sweeps() > 1;
  sweeps.after_sweep = nullptr;
  const auto has_alternative = [&](size_t mode) {
    const Draw draw = fixed_draws();
    for (size_t tried = 0; tried < kTieStarts; ++tried) {
      const Model other = hooi(objective, moving_groups(groups),
                               random_start(x.runtime(), x.shape(), groups, draw).factors, sweeps)
                              .model;
      if (other.rss < fit.model.rss + kSameFit * x.squared_norm() &&
          spans_other(x.runtime(), *fit.model.factors[mode], *other.factors[mode])) {
        return true;
      }
    }
    return false;
  };
  Shape modes;
  for (const Group& group : groups) {
    const size_t mode = group.modes.front();
    if (is_tied(fit.spectra, group) ||
        (is_tied(start.spectra, group) && (!may_be_broken || has_alternative(mode)))) {
      modes.push_back(mode);
    }
  }
  return modes;
}

}  // namespace hooi
