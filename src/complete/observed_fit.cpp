#include "complete/observed_fit.h"

#include "complete/item_units.h"
#include "complete/observed_search.h"
#include "complete/observed_starts.h"

namespace hooi {
namespace {

ObservedDecomposition fit_cells(ObservedCells& data, const ObservedPlan& observed,
                                const RecordedRss& recorded_rss) {
  const Plan& plan = observed.plan;
  RankSearch search(data, observed.learns_noise, plan.sweeps.after_sweep);
  Groups groups = plan.groups;
  Shape ranks(data.shape().size());
  for (const Group& group : groups) {
    for (const size_t mode : group.modes) ranks[mode] = group.rank;
  }
  const Rule rule = observed.shrinks ? Rule::kShrink : Rule::kLeastSquares;
  const auto sweep_from = [&](Posterior start) {
    start.learns_noise = observed.learns_noise;
    return sweep_observed(data, std::move(start), rule, plan.sweeps, recorded_rss);
  };
  // From a shrunken start. Least squares also needs the components that have shrunk to zero.
  const auto finish = [&](Posterior start) {
    if (!observed.shrinks) start = begin_observed(data, extended_start(data, start, ranks), rule);
    return sweep_from(std::move(start));
  };
  const auto from_draw = [&] {
    return finish(
        search.warm_up(random_start(data.runtime(), data.shape(), groups, plan.draw).factors));
  };

  ObservedDecomposition best;
  if (observed.chooses_ranks) {
    Posterior chosen = search.choose(ranks);
    best.at_limit = search.at_limit(chosen.ranks(), ranks);
    ranks = chosen.ranks();
    for (Group& group : groups) group.rank = ranks[group.modes.front()];
    best.fit = finish(std::move(chosen));
  } else if (plan.start == StartKind::kRandom) {
    best.fit = from_draw();
  } else if (plan.start != StartKind::kGiven) {
    best.fit = finish(search.start_within(ranks));
  } else if (observed.warms_up) {
    best.fit = finish(search.warm_up(plan.given));
  } else {
    best.fit = sweep_from(begin_observed(data, plan.given, rule));
  }
  best.fit = best_fit<ObservedFit>(std::move(best.fit), {{plan.random_starts, from_draw}});
  return best;
}

// A large item may have the same noise as the rest, and only a stronger signal.
bool has_scaled_noise(ObservedCells& data, CommonUnits& units) {
  const auto pilot_loss = [](ObservedCells& cells) {
    return RankSearch(cells, false, nullptr).pilot_loss();
  };
  return pilot_loss(units.cells()) + units.log_jacobian() < pilot_loss(data);
}

ObservedDecomposition fit_in_units(CommonUnits& units, ObservedPlan observed) {
  Plan& plan = observed.plan;
  if (plan.start == StartKind::kGiven) plan.given = units.to_common(plan.given);
  if (const SweepObserver observer = plan.sweeps.after_sweep) {
    plan.sweeps.after_sweep = [&units, observer](const Factors& factors) {
      observer(units.to_original(factors));
    };
  }
  ObservedDecomposition found = fit_cells(units.cells(), observed, [&](const Posterior& posterior) {
    return units.to_original(posterior).rss;
  });
  found.fit.posterior = units.to_original(std::move(found.fit.posterior));
  return found;
}

}  // namespace

ObservedDecomposition fit_observed(ObservedCells& data, const ObservedPlan& plan) {
  if (plan.shrinks && plan.learns_noise) {
    const std::unique_ptr<CommonUnits> units = CommonUnits::find(data);
    if (units && has_scaled_noise(data, *units)) return fit_in_units(*units, plan);
  }
  return fit_cells(data, plan, nullptr);
}

}  // namespace hooi
