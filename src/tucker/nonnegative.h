// Tucker decomposition with no negative entry in the core or the factors.
#ifndef HOOI_TUCKER_NONNEGATIVE_H
#define HOOI_TUCKER_NONNEGATIVE_H

#include "tucker/decompose.h"
#include "tucker/nonnegative_sweeps.h"

namespace hooi {

// Its start is automatic, random or given.
struct NonnegativePlan {
  Plan steps;
  ModeGroups symmetric;
  bool has_missing = false;
  // The core of a given start, if it has one, for data of norm 1.
  std::optional<DenseView> core;
};

// The best fit from the plan's start and any that follow it.
Fit decompose_nonnegative(TensorSource& x, const NonnegativePlan& plan);

// Orders the components of each factor by the norm of their part of the model, largest first.
// Returns those norms, and none for an uncompressed mode.
std::vector<arma::vec> sort_components(const Runtime& runtime, const Groups& groups, Model& model);

}  // namespace hooi

#endif
