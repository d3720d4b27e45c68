#include "tucker/extrapolation.h"

namespace hooi {
namespace {

// Gains that shrink faster than this from sweep to sweep need no help, and then no momentum.
constexpr double kHelpedRate = 0.05;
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

Extrapolation::Extrapolation(const Runtime& runtime, Groups groups, bool is_allowed)
    : runtime_(runtime), groups_(std::move(groups)) {
  // A sweep never reads the first factor, unless that is shared.
  if (!groups_.empty() && groups_.front().modes.size() == 1) groups_.erase(groups_.begin());
  is_allowed_ = is_allowed && !groups_.empty();
}

std::optional<Factors> Extrapolation::start(const Factors& current) {
  if (!history_) return std::nullopt;
  std::optional<arma::vec> point = history_->fixed_point();
  if (!point && weight_ > 0) point = history_->beyond(weight_);
  if (!point) return std::nullopt;
  Factors factors = current;
  history_->move_to(*point, factors);
  return factors;
}

void Extrapolation::accept(const Model& before, const Model& after) {
  const double gain = before.rss - after.rss;
  const bool has_rate = last_gain_ > 0 && gain > after.rounding;
  rate_ = has_rate ? std::min(gain / last_gain_, 1.0) : 1;
  last_gain_ = gain;
  if (!is_allowed_) return;
  if (has_rate && rate_ > kSlowRate) {
    const double divisor = weight_ > 0 ? kLaterWeightDivisor : kFirstWeightDivisor;
    weight_ = std::min(kLargestWeight, weight_ + (1 - weight_) * rate_ / divisor);
  }
  if (has_rate && rate_ > kHelpedRate && !history_) {
    history_.emplace(runtime_, groups_, earlier_).record(before.factors);
  }
  if (history_) history_->record(after.factors);
  earlier_ = history_ ? Factors() : before.factors;
}

void Extrapolation::forget() {
  history_.reset();
  weight_ = last_gain_ = 0;
}

}  // namespace hooi
