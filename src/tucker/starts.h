// The methods that need no iteration. They are the baselines, and the starts of HOOI.
#ifndef HOOI_TUCKER_STARTS_H
#define HOOI_TUCKER_STARTS_H

#include "linalg/subspace.h"
#include "tucker/model.h"

namespace hooi {

// Groups of rank 0 share `budget`, the sum of squares that the fit may leave out.
Factors t_hosvd(TensorSource& x, const Groups& groups, double budget);

// Truncates the groups in the order given.
Factors st_hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy);

Factors diagonal_deletion(TensorSource& x, const Groups& groups, Accuracy accuracy);

// Where few cells are seen, a handful of large ones can make a leading vector of their own, from
// which the sweeps never recover. Clipping them first prevents that.
Factors clipped_diagonal_deletion(IncompleteSource& x, const Groups& groups);

}  // namespace hooi

#endif
