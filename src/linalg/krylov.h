#ifndef HOOI_LINALG_KRYLOV_H
#define HOOI_LINALG_KRYLOV_H

#include <functional>

#include "linalg/symmetric_eigen.h"

namespace hooi {

struct KrylovProblem {
  size_t size;
  size_t count;
  // Multiplies the symmetric matrix by a block of vectors.
  std::function<arma::mat(const arma::mat&)> apply;
  // On the residuals, relative to the last wanted eigenvalue.
  double tolerance;
  size_t most_steps;
  // It gives up after a step that, on average, adds less than this share to the values' growth.
  double least_growth = 0;
  // How many further pairs to give as they stand. They often lie in noise, and converge slowly.
  size_t extra = 0;
};

struct KrylovResult {
  Eigenpairs pairs;
  bool converged;
};

// The largest eigenpairs, by block Lanczos with thick restarts. `guess` may be empty; the answer
// is never worse than it, even if the steps run out.
KrylovResult krylov_eigenpairs(const Runtime& runtime, const KrylovProblem& problem,
                               const arma::mat& guess);

}  // namespace hooi

#endif
