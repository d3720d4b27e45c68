#ifndef HOOI_LINALG_CONJUGATE_GRADIENTS_H
#define HOOI_LINALG_CONJUGATE_GRADIENTS_H

#include <functional>

#include "linalg/matrix.h"

namespace hooi {

// A positive semi-definite matrix of norm at most about 1, known by its products.
struct LinearSystem {
  using Operator = std::function<arma::vec(const arma::vec&)>;

  Operator apply;
  // On the residual, relative to the right-hand side.
  double tolerance;
  size_t most_steps;
  Operator precondition = [](const arma::vec& v) { return v; };
  // A residual whose product with its preconditioned self is below this is small in any case.
  double negligible = 0;
};

struct LinearSolution {
  arma::vec values;
  bool converged;
};

// Starts from zero, so without a preconditioner a singular system gets its shortest solution.
LinearSolution conjugate_gradients(const LinearSystem& system, arma::vec right_side);

}  // namespace hooi

#endif
