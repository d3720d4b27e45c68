// Leading singular vectors of a matrix that has changed little since they were last found.
#ifndef HOOI_LINALG_WARM_SUBSPACE_H
#define HOOI_LINALG_WARM_SUBSPACE_H

#include "linalg/subspace.h"

namespace hooi {

// How many extra vectors to keep for warm_subspace(). It is 0 unless that saves at least
// `least_saving` multiplications over leading_subspace().
size_t extra_count(double rows, double columns, size_t rank, double least_saving);

// One step of subspace iteration from `u` and its `extra` vectors. The values are those from before
// the step. It keeps no extra vectors if it finds the spectrum flat.
Eigenpairs warm_subspace(const Runtime& runtime, const Unfolding& w, const arma::mat& u,
                         const arma::mat& extra);

}  // namespace hooi

#endif
