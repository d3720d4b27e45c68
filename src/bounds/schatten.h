#ifndef HOOI_BOUNDS_SCHATTEN_H
#define HOOI_BOUNDS_SCHATTEN_H

#include "linalg/subspace.h"

namespace hooi {

// The q-norm of non-negative values.
double vector_norm(const arma::vec& values, double q);

// The q-norm of the `count` leading singular values of an unfolding.
double leading_norm(const Runtime& runtime, const DenseView& x, size_t mode, size_t count,
                    double q);

// The matrix of Schatten q-norm 1 and rank at most `count` that has the largest inner product with
// w, as `left` * `right`'.
struct Alignment {
  arma::mat left;
  arma::mat right;
  double inner_product;
};
Alignment best_alignment(const Runtime& runtime, const StridedMatrix& w, size_t count, double q);

// The q' with 1 / q + 1 / q' = 1.
double conjugate(double q);

}  // namespace hooi

#endif
