#ifndef HOOI_TUCKER_NONNEGATIVE_SWEEPS_H
#define HOOI_TUCKER_NONNEGATIVE_SWEEPS_H

#include "kernels/symmetry.h"
#include "tucker/nonnegative_targets.h"

namespace hooi {

struct NonnegativeLayout {
  Groups groups;
  // The modes in which the core is symmetric, which need not be compressed.
  ModeGroups symmetric;
};

// Gives a group the columns of the non-negative u at unit length, and the core their lengths. A
// column of zeros leaves the old one in its place, with zeros in the core.
void set_unit_factor(const Runtime& runtime, const Group& group, arma::mat u, Model& model);

// Updates each factor in turn, then the core, from a start whose columns have unit length and
// whose core may be zero. A sweep that would raise the loss counts, but changes nothing.
Fit sweep_nonnegative(Target& target, const NonnegativeLayout& layout, Model start,
                      const SweepOptions& options);

}  // namespace hooi

#endif
