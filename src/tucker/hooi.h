#ifndef HOOI_TUCKER_HOOI_H
#define HOOI_TUCKER_HOOI_H

#include "tucker/objective.h"

namespace hooi {

// Algorithm 1 of the paper; with uncompressed modes, Algorithm 3. The ranks are those of `start`.
Fit hooi(Objective& objective, const Groups& groups, Model start, const SweepOptions& options);

inline Fit hooi(Objective& objective, const Groups& groups, const Factors& start,
                const SweepOptions& options) {
  return hooi(objective, groups, objective.begin(start), options);
}

}  // namespace hooi

#endif
