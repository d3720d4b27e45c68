#ifndef HOOI_LINALG_SYMMETRIC_EIGEN_H
#define HOOI_LINALG_SYMMETRIC_EIGEN_H

#include "kernels/tridiagonal.h"
#include "linalg/matrix.h"

namespace hooi {

// Orthonormal vectors and their eigenvalues, largest first.
struct Eigenpairs {
  arma::mat vectors;
  arma::vec values;
  // The eigenvalue after them, or NaN where that is not known.
  double next = arma::datum::nan;
  // The vectors after them, where those were asked for.
  arma::mat extra{};
};

// The top of the spectrum of a symmetric matrix, by a direct method.
class SymmetricEigen {
 public:
  SymmetricEigen(const Runtime& runtime, const arma::mat& a)
      : runtime_(runtime), size_(a.n_rows), form_(runtime, a.memptr(), a.n_rows) {}

  arma::vec values(size_t count) const;
  // The eigenvectors of the first `count` of `leading_values`, which came from values().
  arma::mat vectors(const arma::vec& leading_values, size_t count) const;
  Eigenpairs leading(size_t count) const;

 private:
  bool are_eigenpairs(const arma::vec& values, const arma::mat& vectors) const;
  // Those of the tridiagonal form, by LAPACK, for eigenvalues that may be equal.
  arma::mat clustered_vectors(arma::vec increasing) const;

  const Runtime& runtime_;
  size_t size_;
  TridiagonalForm form_;
};

}  // namespace hooi

#endif
