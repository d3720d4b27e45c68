#ifndef HOOI_TUCKER_NONNEGATIVE_CONE_H
#define HOOI_TUCKER_NONNEGATIVE_CONE_H

#include "linalg/matrix.h"

namespace hooi {

// Non-negative columns that nearly span those of the orthonormal `basis`, and lie as far apart as
// that allows. The wider their cone, the more fits have a non-negative core. Where a sparse factor
// spans the basis, these are its columns.
arma::mat widest_cone(const Runtime& runtime, const arma::mat& basis);

}  // namespace hooi

#endif
