// Matrix products on our kernels, for operands large enough that the BLAS would matter.
#ifndef HOOI_LINALG_MATRIX_H
#define HOOI_LINALG_MATRIX_H

#include "kernels/cross_product.h"
#include "linalg/armadillo.h"
#include "linalg/dense_tensor.h"

namespace hooi {

// The first `columns` columns of m, read in place.
StridedMatrix strided(const arma::mat& m, size_t columns);
StridedMatrix strided(const arma::mat& m);

// A copy of the columns from `first` on.
arma::mat gather_columns(const StridedMatrix& a, size_t first, size_t count);

// a b
arma::mat multiply(const Runtime& runtime, const StridedMatrix& a, const arma::mat& b);
arma::mat multiply(const Runtime& runtime, const arma::mat& a, const arma::mat& b);
// a' b
arma::mat inner_products(const Runtime& runtime, const arma::mat& a, const arma::mat& b);
// The unfolding of a along `mode`, times the transpose of b's.
arma::mat unfolding_products(const Runtime& runtime, const DenseView& a, const DenseView& b,
                             size_t mode);
// a a'
arma::mat gram(const Runtime& runtime, const StridedMatrix& a,
               Precision precision = Precision::kDouble);

// Takes the span of the orthonormal `basis`, which may be empty, out of the columns of m.
void project_out(const Runtime& runtime, const arma::mat& basis, arma::mat& m);

// Entries spread evenly over (-1, 1), the same on every call with the same seed.
arma::mat pseudo_random_matrix(size_t rows, size_t columns, std::uint64_t seed);

// Orthonormal columns whose first j span the first j of m, completed where m lacks rank.
arma::mat orthonormalize(const Runtime& runtime, arma::mat m);

}  // namespace hooi

#endif
