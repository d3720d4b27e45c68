#include "tucker/momentum.h"

namespace hooi {
namespace {

// Gains that shrink faster than this from sweep to sweep need no help.
constexpr double kSlowRate = 0.2;
constexpr double kLargestWeight = 0.9;
// Gains that shrink by q per sweep mean errors that shrink by sqrt(q). For those the best weight is
// (1 - s) / (1 + s), with s^2 = 1 - sqrt(q). From q = 0.2 to 0.98, q over this is within 0.12 of
// it.
constexpr double kFirstWeightDivisor = 1.3;
// While the gains stay slow, the weight closes q over this of its distance to 1. On 24 fits of real
// arrays, divisors from 1 to 4 took as many sweeps to within 4%, and 8 took 6% more. Of those that
// tie, the largest overshoots least.
constexpr double kLaterWeightDivisor = 4;

}  // namespace

Factors Momentum::start(const Runtime& runtime, const Groups& groups,
                        const Factors& current) const {
  Factors factors = current;
  for (const Group& group : groups) {
    // A sweep never reads the first factor, unless that is shared.
    if (weight_ == 0 || (&group == &groups.front() && group.modes.size() == 1)) continue;
    const arma::mat& u = *current[group.modes.front()];
    arma::mat step = u;
    project_out(runtime, *previous_[group.modes.front()], step);
    set_factor(factors, group, orthonormalize(runtime, u + weight_ * step));
  }
  return factors;
}

bool Momentum::accept(const Model& before, const Model& after) {
  const double gain = before.rss - after.rss;
  if (weight_ > 0 && gain < 0) {
    weight_ = last_gain_ = 0;
    return false;
  }
  if (is_allowed_ && gain > kSlowRate * last_gain_ && last_gain_ > 0 && gain > after.rounding) {
    const double rate = std::min(gain / last_gain_, 1.0);
    const double divisor = weight_ > 0 ? kLaterWeightDivisor : kFirstWeightDivisor;
    weight_ = std::min(kLargestWeight, weight_ + (1 - weight_) * rate / divisor);
  }
  last_gain_ = gain;
  previous_ = before.factors;
  return true;
}

}  // namespace hooi
