#include "complete/observed_search.h"

#include "complete/observed_starts.h"

namespace hooi {
namespace {

// On planted tensors near the limit of recovery, ten sweeps found no more than five.
constexpr size_t kWarmUpSweeps = 5;
// There, fits that had fewer components than these to try often missed even a strong one.
constexpr size_t kFirstRank = 4;
constexpr size_t kExtraRanks = 2;
// Ranks that grow by half in each round pass any that can be afforded in far fewer.
constexpr size_t kMostRounds = 20;

// Costs are in multiplications, of which a thread does about 3e10 in a second. A candidate is swept
// only enough to be compared, since the last sweeps are the user's.
constexpr size_t kMostRefiningSweeps = 50;
constexpr size_t kFewestRefiningSweeps = 12;
constexpr double kRefiningCost = 5e10;
constexpr double kRefiningTolerance = 1e-9;
// The rest of a fit makes up for a cut component within this many.
constexpr size_t kSweepsAfterCut = 4;
// The sweeps of a search may cost the first, or for a long list the second for each entry. Both
// allow about rank 10 in three modes.
constexpr double kCheapSweep = 6e9;
constexpr double kAffordablePerEntry = 3e4;
// Extra ranks may make a sweep this many times as costly, or bring it to a cost that nobody
// notices.
constexpr double kExtraCost = 30;
constexpr double kFreeSweep = 1e8;
// A leap is rarely needed, so it gets cheaper sweeps.
constexpr double kLeapSweep = 1e9;
// On a short list the loss overstates what a component costs, since it takes the factors to be
// independent. Components that cut the noise's variance to this share are kept whatever it says.
constexpr double kDecisiveVariance = 0.75;
// As measured, in cubes of the core's size.
constexpr double kCoreInversionCost = 3;

// It is largest where no two entries share a fibre.
double sweep_cost(const ObservedCells& data, const Shape& ranks) {
  const double pairs = approximate_cells(pair_shape(ranks));
  double cost = kCoreInversionCost * std::pow(approximate_cells(ranks), 3);
  for (size_t mode = 0; mode < ranks.size(); ++mode) {
    cost += pairs * (static_cast<double>(data.shape()[mode]) +
                     data.count() / static_cast<double>(pair_count(ranks[mode])));
  }
  return cost;
}

Shape with_rank(Shape ranks, const Group& group, size_t rank) {
  for (const size_t mode : group.modes) ranks[mode] = rank;
  return ranks;
}

}  // namespace

Posterior RankSearch::warm_up(const Factors& factors) {
  Posterior start = begin_observed(data_, factors, Rule::kWarmUp);
  return sweep_observed(data_, std::move(start), Rule::kWarmUp,
                        {kWarmUpSweeps, 0, true, after_sweep_})
      .posterior;
}

ObservedFit RankSearch::refine(Posterior start, size_t most_sweeps) {
  const double affordable_sweeps = kRefiningCost / sweep_cost(data_, start.ranks());
  const size_t sweeps = std::min(
      most_sweeps, std::max(kFewestRefiningSweeps, static_cast<size_t>(affordable_sweeps)));
  return sweep_observed(data_, std::move(start), Rule::kShrink,
                        {sweeps, kRefiningTolerance, true, after_sweep_});
}

// The loss has a penalty for the rows and the core, but not for their priors. A component adds a
// mean and a variance to those, which cost what they do in BIC.
bool RankSearch::is_worth(const ObservedFit& larger, const ObservedFit& smaller) const {
  double added = 0;
  for (const Group& group : data_.groups()) {
    added += static_cast<double>(larger.posterior.modes[group.modes[0]].rank()) -
             static_cast<double>(smaller.posterior.modes[group.modes[0]].rank());
  }
  // A better optimum at the same ranks must gain as much as one component.
  return smaller.loss - larger.loss > std::max(added, 1.0) * std::log(1 + data_.count()) ||
         (added > 0 && larger.posterior.variance < kDecisiveVariance * smaller.posterior.variance);
}

double RankSearch::search_budget() const {
  return std::max(kCheapSweep, kAffordablePerEntry * data_.count());
}

// Lowers the ranks that are furthest above the `least`, in the shorter modes first, until a sweep
// is within the budget and the core is no larger than the list.
Shape RankSearch::affordable(Shape ranks, const Shape& least, double budget) const {
  const Groups& groups = data_.groups();
  const auto extra = [&](const Group& group) {
    return ranks[group.modes[0]] - least[group.modes[0]];
  };
  while (ranks != least &&
         (sweep_cost(data_, ranks) > budget || approximate_cells(ranks) > data_.count())) {
    const Group& widest =
        *std::max_element(groups.rbegin(), groups.rend(),
                          [&](const Group& a, const Group& b) { return extra(a) < extra(b); });
    ranks = with_rank(ranks, widest, ranks[widest.modes[0]] - 1);
  }
  return ranks;
}

ObservedFit RankSearch::grow(Shape ranks, const Shape& limits) {
  ObservedFit fit = refine_and_trim(warm_up(spectral_start(data_, ranks)));
  const auto gains_from = [&](const Shape& wider, double budget) {
    const Shape kept = fit.posterior.ranks();
    for (size_t mode = 0; mode < kept.size(); ++mode) {
      ranks[mode] = std::min(wider[mode], limits[mode]);
    }
    ranks = affordable(ranks, kept, budget);
    if (ranks == kept) return false;
    ObservedFit next = refine_and_trim(warm_up(extended_start(data_, fit.posterior, ranks)));
    if (!is_worth(next, fit) || is_worth(fit, next)) return false;
    fit = std::move(next);
    return true;
  };
  for (size_t round = 0; round < kMostRounds; ++round) {
    Shape step = fit.posterior.ranks();
    Shape leap = step;
    for (size_t mode = 0; mode < step.size(); ++mode) {
      // A mode that used all it was given may need many more.
      step[mode] += step[mode] < ranks[mode] ? 1 : std::max(kExtraRanks, step[mode] / 2);
      leap[mode] = 2 * leap[mode] + kFirstRank;
    }
    // Where many components are equally strong, a few more of them explain too little to be kept.
    if (!gains_from(step, search_budget()) && !gains_from(leap, kLeapSweep)) break;
  }
  return fit;
}

// A component can outlast the sweeps though the fit is better without it.
ObservedFit RankSearch::refine_and_trim(Posterior start) {
  ObservedFit fit = refine(std::move(start), kMostRefiningSweeps);
  for (const Group& group : data_.groups()) {
    while (fit.posterior.modes[group.modes[0]].rank() > 1) {
      const Shape ranks = fit.posterior.ranks();
      const Shape fewer = with_rank(ranks, group, ranks[group.modes[0]] - 1);
      ObservedFit cut = refine(in_principal_axes(data_, fit.posterior, 0, fewer), kSweepsAfterCut);
      if (is_worth(fit, cut)) break;
      fit = std::move(cut);
    }
  }
  return fit;
}

// The items' noise comes last. While ranks are compared, it would pass a weak component off as the
// noise of the items that have most of it.
Posterior RankSearch::search(const Shape& first, const Shape& limits) {
  Posterior found = grow(first, limits).posterior;
  found.learns_noise = learns_noise_;
  return learns_noise_ ? refine(std::move(found), kMostRefiningSweeps).posterior : found;
}

Shape RankSearch::first_ranks(Shape limits) const {
  for (size_t& rank : limits) rank = std::min(rank, kFirstRank);
  return affordable(limits, Shape(limits.size(), 1), search_budget());
}

double RankSearch::pilot_loss() {
  return refine(warm_up(spectral_start(data_, first_ranks(data_.shape()))), kFewestRefiningSweeps)
      .loss;
}

Posterior RankSearch::choose(const Shape& limits) { return search(first_ranks(limits), limits); }

std::vector<bool> RankSearch::at_limit(const Shape& ranks, const Shape& limits) const {
  std::vector<bool> found(ranks.size());
  for (const Group& group : data_.groups()) {
    const size_t rank = ranks[group.modes[0]];
    const bool is_held = rank == limits[group.modes[0]] ||
                         sweep_cost(data_, with_rank(ranks, group, rank + 1)) > search_budget();
    for (const size_t mode : group.modes) found[mode] = is_held && rank < data_.shape()[mode];
  }
  return found;
}

Posterior RankSearch::start_within(const Shape& ranks) {
  if (sweep_cost(data_, ranks) > kCheapSweep) return warm_up(spectral_start(data_, ranks));
  Shape wider = ranks;
  for (size_t mode = 0; mode < ranks.size(); ++mode) {
    wider[mode] = std::min(std::max(ranks[mode] + kExtraRanks, kFirstRank), data_.shape()[mode]);
  }
  wider = affordable(wider, ranks,
                     std::clamp(kExtraCost * sweep_cost(data_, ranks), kFreeSweep, kCheapSweep));
  return in_principal_axes(data_, search(wider, wider), 0, ranks);
}

}  // namespace hooi
