// The ranks of a shrunken fit, found by adding components in batches and dropping those that shrink
// to zero.
#ifndef HOOI_COMPLETE_OBSERVED_SEARCH_H
#define HOOI_COMPLETE_OBSERVED_SEARCH_H

#include "complete/observed_sweeps.h"

namespace hooi {

class RankSearch {
 public:
  RankSearch(ObservedCells& data, bool learns_noise, SweepObserver after_sweep)
      : data_(data), learns_noise_(learns_noise), after_sweep_(std::move(after_sweep)) {}

  // A posterior whose components have had time to turn towards the signal.
  Posterior warm_up(const Factors& factors);

  // The loss of a quick fit at small ranks, under equal noise.
  double pilot_loss();

  // At the ranks that the data supports, up to the `limits`.
  Posterior choose(const Shape& limits);
  // Whether a limit, or the cost of a sweep, kept that choice from trying one more component.
  std::vector<bool> at_limit(const Shape& ranks, const Shape& limits) const;

  // At no more than these ranks. Where sweeps are cheap, it is cut from a fit of larger ranks,
  // which has far fewer poor optima.
  Posterior start_within(const Shape& ranks);

 private:
  ObservedFit refine(Posterior start, size_t most_sweeps);
  ObservedFit refine_and_trim(Posterior start);
  Posterior search(const Shape& first, const Shape& limits);
  ObservedFit grow(Shape ranks, const Shape& limits);
  bool is_worth(const ObservedFit& larger, const ObservedFit& smaller) const;
  Shape first_ranks(Shape limits) const;
  Shape affordable(Shape ranks, const Shape& least, double budget) const;
  double search_budget() const;

  ObservedCells& data_;
  bool learns_noise_;
  SweepObserver after_sweep_;
};

}  // namespace hooi

#endif
