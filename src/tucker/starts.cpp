#include "tucker/starts.h"

#include "tensor/dense_source.h"
#include "tensor/incomplete_source.h"

namespace hooi {
namespace {

// The error of either HOSVD is at most the sum, over the modes, of what each leaves out.
Factors hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy,
              bool sequential) {
  const Factors none(x.shape().size());
  Factors factors = none;
  double modes_left = 0;
  for (const Group& group : groups) modes_left += static_cast<double>(group.modes.size());
  for (const Group& group : groups) {
    const auto w = x.unfolding(group.modes.front(), sequential ? factors : none);
    if (group.rank > 0) {
      set_factor(factors, group, leading_subspace(x.runtime(), *w, group.rank, accuracy).vectors);
      continue;
    }
    double left_out = 0;
    set_factor(factors, group,
               subspace_within(x.runtime(), *w, budget / modes_left, left_out).vectors);
    const auto size = static_cast<double>(group.modes.size());
    budget = std::max(0.0, budget - size * left_out);
    modes_left -= size;
  }
  return factors;
}

}  // namespace

Factors t_hosvd(TensorSource& x, const Groups& groups, double budget) {
  return hosvd(x, groups, budget, Accuracy::kFull, false);
}

Factors st_hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy) {
  return hosvd(x, groups, budget, accuracy, true);
}

Factors diagonal_deletion(TensorSource& x, const Groups& groups, Accuracy accuracy) {
  const Factors none(x.shape().size());
  Factors factors = none;
  for (const Group& group : groups) {
    const auto w = x.unfolding(group.modes.front(), none);
    set_factor(factors, group, hollow_subspace(x.runtime(), *w, group.rank, accuracy).vectors);
  }
  return factors;
}

Factors clipped_diagonal_deletion(IncompleteSource& x, const Groups& groups) {
  const DenseTensor cells = x.clipped();
  DenseSource clipped(x.runtime(), cells.data(), x.shape(),
                      std::sqrt(squared_norm(x.runtime(), cells)));
  return diagonal_deletion(clipped, groups, Accuracy::kRough);
}

}  // namespace hooi
