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

// Each sweep updates every factor's rows, the core and the noise. Components that fade are dropped.
ObservedFit sweep_observed(ObservedCells& data, Posterior start, Rule rule,
                           const SweepOptions& options);

}  // namespace hooi

#endif
