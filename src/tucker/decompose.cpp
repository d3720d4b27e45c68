#include "tucker/decompose.h"

#include "tucker/starts.h"
#include "tucker/trim.h"

namespace hooi {
namespace {

// A generous start leaves the choice of ranks to trimming, which weighs the modes together.
constexpr double kStartShareOfBudget = 0.5;

Factors first_start(TensorSource& x, const Plan& plan, double budget) {
  switch (plan.start) {
    case Start::kAuto:
      if (x.incomplete() != nullptr) return clipped_diagonal_deletion(*x.incomplete(), plan.groups);
      return st_hosvd(x, plan.truncation_order, budget, Accuracy::kRough);
    case Start::kSequentialHosvd:
      return st_hosvd(x, plan.truncation_order, budget, Accuracy::kFull);
    case Start::kHosvd:
      return t_hosvd(x, plan.groups, budget);
    case Start::kDiagonalDeletion:
      return diagonal_deletion(x, plan.groups, Accuracy::kFull);
    case Start::kGiven:
      break;
  }
  Factors factors(x.shape().size());
  for (const Group& group : plan.groups) {
    set_factor(factors, group, orthonormalize(x.runtime(), *plan.given[group.modes.front()]));
  }
  return factors;
}

Factors random_start(TensorSource& x, const Groups& groups, const Factors& like, const Draw& draw) {
  Factors factors(like.size());
  for (const Group& group : groups) {
    const arma::mat& u = *like[group.modes.front()];
    set_factor(factors, group, orthonormalize(x.runtime(), draw(u.n_rows, u.n_cols)));
  }
  return factors;
}

// A start can miss the data altogether, as when a symmetric factor lies within one part of a
// multipartite tensor. That is a fixed point of the sweeps, but the worst fit of all.
bool is_stuck_at_zero(TensorSource& x, const Plan& plan, const Fit& fit) {
  return plan.sweeps.safeguard && plan.sweeps.max_iter > 0 && plan.start != Start::kGiven &&
         squared_norm(x.runtime(), fit.model.core) < kRounding * x.squared_norm();
}

Fit fit_within(TensorSource& x, const Plan& plan, double max_error) {
  const double budget = max_error * max_error * x.squared_norm();
  if (plan.sweeps.max_iter == 0) {
    Fit fit{evaluate(x, first_start(x, plan, budget)), {}};
    // The ranks of ST-HOSVD stay as they were chosen, but for any that the core cannot fill.
    while (trim_ranks(x, plan.groups, plan.start == Start::kHosvd ? budget : 0, fit.model)) {
    }
    return fit;
  }
  Fit fit{evaluate(x, first_start(x, plan, kStartShareOfBudget * budget)), {}};
  trim_ranks(x, plan.groups, budget, fit.model);
  do {
    fit = hooi(x, plan.groups, fit.model.factors, plan.sweeps);
  } while (trim_ranks(x, plan.groups, budget, fit.model));
  return fit;
}

}  // namespace

Draw fixed_draws() {
  return [seed = std::uint64_t{0}](size_t rows, size_t columns) mutable {
    return pseudo_random_matrix(rows, columns, ++seed);
  };
}

Fit decompose(TensorSource& x, const Plan& plan) {
  Fit best = plan.max_error ? fit_within(x, plan, *plan.max_error)
                            : hooi(x, plan.groups, first_start(x, plan, 0), plan.sweeps);
  const auto try_start = [&](const Draw& draw) {
    Fit fit =
        hooi(x, plan.groups, random_start(x, plan.groups, best.model.factors, draw), plan.sweeps);
    if (fit.model.rss < best.model.rss - best.model.rounding) best = std::move(fit);
  };
  if (is_stuck_at_zero(x, plan, best)) try_start(fixed_draws());
  for (size_t start = 0; start < plan.random_starts; ++start) try_start(plan.draw);
  return best;
}

}  // namespace hooi
