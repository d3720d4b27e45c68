#include "tucker/decompose.h"

#include <array>

#include "tucker/ties.h"
#include "tucker/trim.h"

namespace hooi {
namespace {

// A start that is larger than needed leaves the choice of ranks to trimming, which weighs the modes
// together.
constexpr double kStartShareOfBudget = 0.5;
// A group at its limit leaves out more than its share. The others then start again with these parts
// of theirs, and in the end from their own limits.
constexpr std::array<double, 4> kStartShares{1, 0.25, 0.05, 0};

Start first_start(Objective& objective, const Plan& plan, double budget) {
  TensorSource& x = objective.working();
  switch (plan.start) {
    case StartKind::kAuto:
      return objective.automatic_start(plan.truncation_order, budget);
    case StartKind::kCareful:
      return objective.careful_start(plan.groups);
    case StartKind::kSequentialHosvd:
      return st_hosvd(x, plan.truncation_order, budget, Accuracy::kFull);
    case StartKind::kHosvd:
      return t_hosvd(x, plan.groups, budget);
    case StartKind::kDiagonalDeletion:
      return diagonal_deletion(x, plan.groups, Accuracy::kFull);
    case StartKind::kRandom:
      return random_start(x.runtime(), x.shape(), plan.groups, plan.draw);
    case StartKind::kGiven:
      break;
  }
  Factors factors = held_factors(plan.groups, x.shape().size());
  for (const Group& group : moving_groups(plan.groups)) {
    set_factor(factors, group, orthonormalize(x.runtime(), *plan.given[group.modes.front()]));
  }
  return {factors};
}

// A start can miss the data altogether, as when a symmetric factor lies within one part of a
// multipartite tensor. That is a fixed point of the sweeps, but the worst fit of all.
bool is_stuck_at_zero(TensorSource& x, const Plan& plan, const Fit& fit) {
  return plan.sweeps.safeguard && plan.sweeps.max_iter > 0 && plan.start != StartKind::kGiven &&
         squared_norm(x.runtime(), fit.model.core) < kRounding * x.squared_norm();
}

bool needs_care(Objective& objective, const Plan& plan, const Fit& fit) {
  return plan.is_thorough && plan.start == StartKind::kAuto && plan.sweeps.seeks_convergence() &&
         objective.may_be_poor(fit);
}

Fit fit_within(Objective& objective, const Plan& plan, const Factors& start, double budget) {
  Fit fit{objective.begin(start)};
  if (plan.sweeps.max_iter == 0) {
    // The ranks of ST-HOSVD stay as they were chosen, but for any that the core cannot fill.
    while (trim_ranks(objective, plan.groups, plan.start == StartKind::kHosvd ? budget : 0,
                      fit.model)) {
    }
    return fit;
  }
  trim_ranks(objective, plan.groups, budget, fit.model);
  do {
    fit = hooi(objective, plan.groups, fit.model.factors, plan.sweeps);
  } while (trim_ranks(objective, plan.groups, budget, fit.model));
  return fit;
}

// Whether some group that falls short of its limit could make up for one that has reached it.
bool can_make_up(const Groups& groups, const Factors& start) {
  const auto is_at_limit = [&](const Group& group) {
    return start[group.modes.front()]->n_cols == group.most_rank;
  };
  const auto is_cut_short = [&](const Group& group) {
    return is_at_limit(group) && start[group.modes.front()].compression() < 1;
  };
  return std::any_of(groups.begin(), groups.end(), is_cut_short) &&
         !std::all_of(groups.begin(), groups.end(), is_at_limit);
}

// The fit from the plan's own start, which is left in `start`.
Fit first_fit(Objective& objective, const Plan& plan, Start& start) {
  if (!plan.max_error) {
    start = first_start(objective, plan, 0);
    return hooi(objective, moving_groups(plan.groups), start.factors, plan.sweeps);
  }
  const double budget = *plan.max_error * *plan.max_error * objective.working().squared_norm();
  const double start_budget = (plan.sweeps.max_iter > 0 ? kStartShareOfBudget : 1) * budget;
  Fit fit;
  for (const double share : kStartShares) {
    start = first_start(objective, plan, share * start_budget);
    fit = fit_within(objective, plan, start.factors, budget);
    if (fit.model.rss <= budget + fit.model.rounding || !can_make_up(plan.groups, start.factors))
      break;
  }
  return fit;
}

}  // namespace

Decomposition decompose(Objective& objective, const Plan& plan) {
  TensorSource& x = objective.working();
  Start first;
  Fit best = first_fit(objective, plan, first);
  Groups groups = plan.groups;
  for (Group& group : groups) group.rank = best.model.factors[group.modes.front()]->n_cols;

  const auto from = [&](const Start& start) {
    return hooi(objective, moving_groups(groups), start.factors, plan.sweeps);
  };
  const auto from_draw = [&](const Draw& draw) {
    return from(random_start(x.runtime(), x.shape(), groups, draw));
  };
  const Restart<Fit> if_stuck{1, [&] { return from_draw(fixed_draws()); },
                              [&](const Fit& fit) { return is_stuck_at_zero(x, plan, fit); }};
  const Restart<Fit> at_random{plan.random_starts, [&] { return from_draw(plan.draw); }};
  const Restart<Fit> with_care{1, [&] { return from(objective.careful_start(groups)); },
                               [&](const Fit& fit) { return needs_care(objective, plan, fit); }};
  best = best_fit(std::move(best), {if_stuck, at_random, with_care});

  const Shape tied =
      plan.is_thorough ? tied_modes(objective, groups, first, best, plan.sweeps) : Shape();
  return {std::move(best), tied};
}

}  // namespace hooi
