#include "tucker/starts.h"

namespace hooi {
namespace {

// Below this rank, a pass over the data is as slow as reading it. A sweep takes up to two.
constexpr size_t kRankOfReading = 8;
constexpr double kCostlyPasses = 8;
// Symmetry and single precision each halve the cost of a Gram matrix.
constexpr double kGramSaving = 4;

Shape core_shape(Shape shape, const Groups& groups) {
  for (const Group& group : groups) {
    for (const size_t mode : group.modes) shape[mode] = group.rank;
  }
  return shape;
}

// The error of either HOSVD is at most the sum, over the modes, of what each leaves out.
Start hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy,
            bool sequential) {
  const Factors held = held_factors(groups, x.shape().size());
  Start start{held, Spectra(held.size())};
  double modes_left = 0;
  for (const Group& group : groups) modes_left += static_cast<double>(group.modes.size());
  const Shape sizes = core_shape(x.shape(), groups);
  for (const Group& group : moving_groups(groups)) {
    const auto w = x.unfolding(group.modes.front(), sequential ? start.factors : held);
    double left_out = 0;
    const size_t extra = accuracy == Accuracy::kRough ? extra_count(x, group, sizes) : 0;
    Eigenpairs found =
        group.rank > 0
            ? leading_subspace(x.runtime(), *w, group.rank, accuracy, {}, extra)
            : subspace_within(x.runtime(), *w, budget / modes_left, group.most_rank, left_out);
    start.spectra[group.modes.front()] = spectrum_of(found);
    set_factor(start.factors, group, std::move(found.vectors), std::move(found.extra));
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

// Per cell, a Gram matrix in single precision costs a quarter of a multiplication for each row, and
// the product one for each column. Exchanging neighbours shows that the total is least in order of
// that cost over the share of the cells that a group removes.
Groups cheapest_order(const Shape& shape, Groups groups) {
  const auto lacks_rank = [](const Group& group) { return group.rank == 0; };
  if (groups.empty() || std::any_of(groups.begin(), groups.end(), lacks_rank)) return groups;
  const auto gram_cost = [&](const Group& group) {
    const auto size = static_cast<double>(shape[group.modes.front()]);
    return std::min(size, approximate_cells(shape) / size) / kGramSaving;
  };
  const auto price = [&](const Group& group) {
    const auto rank = static_cast<double>(group.rank);
    const double left = rank / static_cast<double>(shape[group.modes.front()]);
    return (gram_cost(group) + rank) / (1 - std::pow(left, group.modes.size()));
  };
  const auto pass_cost = static_cast<double>(std::max(groups.front().rank, kRankOfReading));
  if (gram_cost(groups.front()) > kCostlyPasses * pass_cost) {
    std::stable_sort(groups.begin(), groups.end(),
                     [&](const Group& a, const Group& b) { return price(a) < price(b); });
  }
  return groups;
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
