#include "tucker/momentum.h"

namespace hooi {
namespace {

// Gains that shrink faster than this from sweep to sweep need no help.
constexpr double kSlowRate = 0.2;
constexpr double kLargestWeight = 0.9;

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
    // Errors shrink by the root of the gains' rate. While that stays slow, lean further.
    const double rate = std::sqrt(std::min(gain / last_gain_, 1.0));
    weight_ =
        std::min(kLargestWeight, weight_ + (1 - weight_) * rate * rate / (weight_ > 0 ? 4 : 1.3));
  }
  last_gain_ = gain;
  previous_ = before.factors;
  return true;
}

}  // namespace hooi
