#include "tucker/starts.h"

namespace hooi {
namespace {

// The error of either HOSVD is at most the sum, over the modes, of what each leaves out.
Start hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy,
            bool sequential) {
  const Factors held = held_factors(groups, x.shape().size());
  Start start{held, Spectra(held.size())};
  double modes_left = 0;
  for (const Group& group : groups) modes_left += static_cast<double>(group.modes.size());
  for (const Group& group : moving_groups(groups)) {
    const auto w = x.unfolding(group.modes.front(), sequential ? start.factors : held);
    double left_out = 0;
    Eigenpairs found = group.rank > 0 ? leading_subspace(x.runtime(), *w, group.rank, accuracy)
                                      : subspace_within(x.runtime(), *w, budget / modes_left,
                                                        group.most_rank, left_out);
    start.spectra[group.modes.front()] = spectrum_of(found);
    set_factor(start.factors, group, std::move(found.vectors));
    const auto size = static_cast<double>(group.modes.size());
    budget = std::max(0.0, budget - size * left_out);
    modes_left -= size;
  }
  return start;
}

}  // namespace

Start t_hosvd(TensorSource& x, const Groups& groups, double budget) {
  return hosvd(x, groups, budget, Accuracy::kFull, false);
}

Start st_hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy) {
  return hosvd(x, groups, budget, accuracy, true);
}

Start diagonal_deletion(TensorSource& x, const Groups& groups, Accuracy accuracy) {
  const Factors held = held_factors(groups, x.shape().size());
  Factors factors = held;
  for (const Group& group : moving_groups(groups)) {
    const auto w = x.unfolding(group.modes.front(), held);
    set_factor(factors, group,
               diagonal_deleted_subspace(x.runtime(), *w, group.rank, accuracy).vectors);
  }
  return {factors};
}

Draw fixed_draws() {
  return [seed = std::uint64_t{0}](size_t rows, size_t columns) mutable {
    return pseudo_random_matrix(rows, columns, ++seed);
  };
}

Start random_start(const Runtime& runtime, const Shape& shape, const Groups& groups,
                   const Draw& draw) {
  Factors factors = held_factors(groups, shape.size());
  for (const Group& group : moving_groups(groups)) {
    const size_t size = shape[group.modes.front()];
    set_factor(factors, group, orthonormalize(runtime, draw(size, group.rank)));
  }
  return {factors};
}

}  // namespace hooi
