#include "complete/observed_fit.h"

#include "complete/observed_search.h"
#include "complete/observed_starts.h"

namespace hooi {
namespace {

// The user's sweeps, from a shrunken start.
ObservedFit finish(ObservedCells& data, const ObservedPlan& plan, Posterior start,
                   const Shape& ranks) {
  start.learns_noise = plan.learns_noise;
  if (plan.shrinks) return sweep_observed(data, std::move(start), Rule::kShrink, plan.plan.sweeps);
  // Least squares needs the components that have faded too.
  start = begin_observed(data, extended_start(data, start, ranks), Rule::kLeastSquares);
  return sweep_observed(data, std::move(start), Rule::kLeastSquares, plan.plan.sweeps);
}

}  // namespace

ObservedDecomposition fit_observed(ObservedCells& data, const ObservedPlan& observed) {
  const Plan& plan = observed.plan;
  RankSearch search(data, observed.learns_noise, plan.sweeps.after_sweep);
  Groups groups = plan.groups;
  Shape ranks(data.shape().size());
  for (const Group& group : groups) {
    for (const size_t mode : group.modes) ranks[mode] = group.rank;
  }
  const auto from_draw = [&] {
    const Start drawn = random_start(data.runtime(), data.shape(), groups, plan.draw);
    return finish(data, observed, search.warm_up(drawn.factors), ranks);
  };

  ObservedDecomposition best;
  if (observed.chooses_ranks) {
    Posterior chosen = search.choose(ranks);
    best.at_limit = search.at_limit(chosen.ranks(), ranks);
    ranks = chosen.ranks();
    for (Group& group : groups) group.rank = ranks[group.modes.front()];
    best.fit = finish(data, observed, std::move(chosen), ranks);
  } else if (plan.start == StartKind::kRandom) {
    best.fit = from_draw();
  } else if (plan.start != StartKind::kGiven) {
    best.fit = finish(data, observed, search.start_within(ranks), ranks);
  } else if (observed.warms_up) {
    best.fit = finish(data, observed, search.warm_up(plan.given), ranks);
  } else {
    const Rule rule = observed.shrinks ? Rule::kShrink : Rule::kLeastSquares;
    Posterior start = begin_observed(data, plan.given, rule);
    start.learns_noise = observed.learns_noise;
    best.fit = sweep_observed(data, std::move(start), rule, plan.sweeps);
  }
  best.fit = best_fit<ObservedFit>(std::move(best.fit), {{plan.random_starts, from_draw}});
  return best;
}

}  // namespace hooi
