// Positive semi-definite systems, through the inverse W of the Cholesky factor: inverse(A) = W' W.
#ifndef HOOI_LINALG_CHOLESKY_H
#define HOOI_LINALG_CHOLESKY_H

#include "linalg/matrix.h"

namespace hooi {

// A diagonal grows by this share before it is factored, so that a singular matrix has a factor too.
constexpr double kDiagonalLift = 1e-10;

// From the lower triangle of the column-major `a`, writes that of W. It calls no BLAS, so a task
// may use it.
void inverse_root(const double* a, size_t size, double* root);

// For large matrices, on our kernels and threads.
arma::mat inverse_root(const Runtime& runtime, arma::mat a, double lift = kDiagonalLift);

arma::mat positive_inverse(const Runtime& runtime, const arma::mat& a);

// Of A, from its W or from itself.
double log_determinant(const double* root, size_t size);
double log_determinant(const Runtime& runtime, const arma::mat& a);

}  // namespace hooi

#endif
