// LAPACK's tridiagonal eigensolvers. Their declarations clash with Armadillo's, so they live apart.
#ifndef HOOI_LINALG_LAPACK_H
#define HOOI_LINALG_LAPACK_H

#include <vector>

namespace hooi::lapack {

// Each takes the diagonal and the off-diagonal, both of length n, and returns whether it succeeded.
// Eigenvalues are in increasing order.

bool all_eigenvalues(std::vector<double> diagonal, std::vector<double> off_diagonal,
                     double* values);

bool all_eigenpairs(std::vector<double> diagonal, std::vector<double> off_diagonal, double* values,
                    double* vectors);

bool inverse_iteration(const std::vector<double>& diagonal, const std::vector<double>& off_diagonal,
                       const double* values, int count, double* vectors);

}  // namespace hooi::lapack

#endif
