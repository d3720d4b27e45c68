// Non-negative least squares from the normal equations: the least u' A u - 2 b' u with u >= 0.
#ifndef HOOI_LINALG_NONNEGATIVE_SOLVERS_H
#define HOOI_LINALG_NONNEGATIVE_SOLVERS_H

#include "linalg/matrix.h"

namespace hooi {

arma::mat positive_part(arma::mat m);

// Improves each of the `rows` for its own row of `products`, by passes of coordinate descent, or
// HALS. No loss rises. A column whose diagonal entry in A is zero stays as it is.
void descend_rows(const Runtime& runtime, const arma::mat& a, const arma::mat& products,
                  arma::mat& rows);

// The exact solution for each column of `products`, by block principal pivoting.
arma::mat solve_nonnegative(const Runtime& runtime, const arma::mat& a, const arma::mat& products);

// What a solver tells the user when it runs out of steps.
void warn_unsolved(const Runtime& runtime);

}  // namespace hooi

#endif
