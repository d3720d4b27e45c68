#ifndef HOOI_BOUNDS_BLOCKWISE_H
#define HOOI_BOUNDS_BLOCKWISE_H

#include "tucker/model.h"

namespace hooi {

struct Interval {
  double lower = 0;
  double upper = 0;
};

struct BlockwiseErrors {
  std::vector<double> tau1;   // One per group.
  std::vector<Interval> tau;  // One for each j up to the number of compressed modes.
  Interval xi;
};

// The paper's measures of the noise around the true factors, in the source's units. `xi_limit` is
// an upper end for xi that is already known.
BlockwiseErrors blockwise_errors(TensorSource& noise, const Groups& groups, const Factors& truth,
                                 double q, double xi_limit);

}  // namespace hooi

#endif
