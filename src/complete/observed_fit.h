#ifndef HOOI_COMPLETE_OBSERVED_FIT_H
#define HOOI_COMPLETE_OBSERVED_FIT_H

#include "complete/observed_sweeps.h"
#include "tucker/decompose.h"

namespace hooi {

struct ObservedPlan {
  // Its start is kAuto, kRandom or kGiven.
  Plan plan;
  bool shrinks;
  // Whether items may differ in their noise. It needs shrinkage.
  bool learns_noise;
  // Whether the groups' ranks are only limits.
  bool chooses_ranks;
  // Whether given factors are only a rough guess.
  bool warms_up;
};

struct ObservedDecomposition {
  ObservedFit fit;
  // Where ranks were chosen, the modes in which a larger one was not tried.
  std::vector<bool> at_limit;
};

// The best fit from the plan's start and any that follow it. A component that the data does not
// support is left out, so the ranks may be below the plan's.
ObservedDecomposition fit_observed(ObservedCells& data, const ObservedPlan& plan);

}  // namespace hooi

#endif
