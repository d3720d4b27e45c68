#ifndef HOOI_TUCKER_IMPUTER_H
#define HOOI_TUCKER_IMPUTER_H

#include "tensor/incomplete_source.h"
#include "tucker/model.h"

namespace hooi {

// Fills the holes before each sweep. Plain EM fills them with the current fit, and crawls when few
// cells are seen. This fills them with the Gauss-Newton forecast of the next fit: the first-order
// change that best fits the seen cells, less `damping` times its squared size in the holes. At a
// damping of 1 the fill is the current fit, and a sweep cannot raise the residual.
//
// For complete data it does nothing.
class Imputer {
 public:
  // Fills the holes from the core that best fits the seen cells for these factors.
  Imputer(TensorSource& x, const Factors& factors, bool exact = false);

  void fill(const Model& model);
  // Call after each sweep. Returns false if it should be done again, from `before`.
  bool accept(const Model& before, const Model& after);
  // Whether the last step was damped so much that a small change says little of convergence.
  bool held_back() const { return held_back_; }

 private:
  struct Effort {
    double damping;
    double tolerance;
    size_t most_steps;
  };
  void forecast(const Model& model, bool with_factors, Effort effort);

  IncompleteSource* x_;
  double damping_ = 1;
  bool held_back_ = false;
  DenseTensor work_;
};

}  // namespace hooi

#endif
