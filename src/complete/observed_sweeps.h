#ifndef HOOI_COMPLETE_OBSERVED_SWEEPS_H
#define HOOI_COMPLETE_OBSERVED_SWEEPS_H

#include "complete/posterior.h"

namespace hooi {

struct ObservedFit {
  Posterior posterior;
  // What the sweeps lower: minus the bound on the log evidence or, with no prior, the rss.
  double loss = arma::datum::inf;
  History history{};

  bool improves_on(const ObservedFit& other) const { return loss < other.loss; }
};

// Takes orthonormal factors as exact, and fits a core to them.
Posterior begin_observed(ObservedCells& data, const Factors& factors, Rule rule);

// The rss to record of a sweep, if it is not that of the cells swept.
using RecordedRss = std::function<double(const Posterior&)>;

// Each sweep updates every factor's rows, the core and the noise. Components that shrink to zero
// are dropped.
ObservedFit sweep_observed(ObservedCells& data, Posterior start, Rule rule,
                           const SweepOptions& options, const RecordedRss& recorded_rss = {});

}  // namespace hooi

#endif
