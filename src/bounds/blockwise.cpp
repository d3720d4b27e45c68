#include "bounds/blockwise.h"

#include "bounds/noise_block.h"
#include "bounds/schatten.h"
#include "tucker/decompose.h"
#include "tucker/least_squares.h"

namespace hooi {
namespace {

constexpr size_t kXiStarts = 8;
constexpr size_t kAscentStarts = 4;
constexpr size_t kAscendedBlocks = 12;
// High orders have too many blocks to bound one by one, and fall back on xi.
constexpr size_t kMostNoiseBlocks = 700;
// Any fit of the noise gives a lower bound, so it need not converge fully.
constexpr size_t kXiSweeps = 50;
constexpr double kXiTolerance = 1e-7;

// The supremum in xi runs over tensors that need not be symmetric.
Interval xi_interval(TensorSource& noise, const Shape& compressed, const Factors& truth) {
  Plan plan;
  Interval xi{0, std::sqrt(noise.squared_norm())};
  const Factors none(truth.size());
  for (const size_t mode : compressed) {
    const size_t rank = truth[mode]->n_cols;
    plan.groups.push_back({{mode}, rank});
    const Eigenpairs top = leading_subspace(noise.runtime(), *noise.unfolding(mode, none), rank);
    xi.upper = std::min(xi.upper, std::sqrt(arma::accu(top.values)));
  }
  plan.truncation_order = plan.groups;
  plan.start = StartKind::kSequentialHosvd;
  plan.random_starts = kXiStarts - 1;
  plan.draw = fixed_draws();
  plan.sweeps.max_iter = kXiSweeps;
  plan.sweeps.tol = kXiTolerance;
  LeastSquares objective(noise);
  xi.lower = std::sqrt(squared_norm(noise.runtime(), decompose(objective, plan).fit.model.core));
  return xi;
}

struct BlockChoice {
  size_t free;
  Shape outside;
  double upper = 0;
};

// Stops once there are too many.
std::vector<BlockChoice> list_blocks(const Groups& groups, const Shape& compressed, size_t count) {
  std::vector<BlockChoice> choices;
  for (const Group& group : groups) {
    Shape others = compressed;
    others.erase(std::find(others.begin(), others.end(), group.modes.front()));
    std::vector<char> chosen(others.size());
    std::fill_n(chosen.begin(), count, 1);
    do {
      choices.push_back({group.modes.front(), {}});
      for (size_t i = 0; i < others.size(); ++i) {
        if (chosen[i] != 0) choices.back().outside.push_back(others[i]);
      }
    } while (choices.size() <= kMostNoiseBlocks &&
             std::prev_permutation(chosen.begin(), chosen.end()));
  }
  return choices;
}

Interval tau_interval(TensorSource& noise, const Groups& groups, const Factors& truth, double q,
                      std::vector<BlockChoice> choices, double xi_upper) {
  const auto block = [&](const BlockChoice& choice) {
    return NoiseBlock(noise, groups, truth, choice.free, choice.outside, q);
  };
  Interval tau;
  for (BlockChoice& choice : choices) {
    choice.upper = schatten_excess(truth[choice.free]->n_cols, q) * xi_upper;
    if (choices.size() <= kMostNoiseBlocks) {
      choice.upper = std::min(choice.upper, block(choice).upper_end());
    }
    tau.upper = std::max(tau.upper, choice.upper);
  }
  std::stable_sort(choices.begin(), choices.end(),
                   [](const BlockChoice& a, const BlockChoice& b) { return a.upper > b.upper; });
  for (size_t i = 0; i < std::min(choices.size(), kAscendedBlocks); ++i) {
    const NoiseBlock ascended = block(choices[i]);
    for (size_t start = 0; start < kAscentStarts && tau.lower < choices[i].upper; ++start) {
      tau.lower = std::max(tau.lower, ascended.lower_end(truth.size() * start));
    }
  }
  return tau;
}

}  // namespace

BlockwiseErrors blockwise_errors(TensorSource& noise, const Groups& groups, const Factors& truth,
                                 double q, double xi_limit) {
  const Shape compressed = projected_modes(truth);
  BlockwiseErrors errors;
  errors.xi = xi_interval(noise, compressed, truth);
  errors.xi.upper = std::min(errors.xi.upper, xi_limit);
  for (const Group& group : groups) {
    errors.tau1.push_back(NoiseBlock(noise, groups, truth, group.modes.front(), {}, q).upper_end());
  }
  const double tau1 = *std::max_element(errors.tau1.begin(), errors.tau1.end());
  errors.tau.push_back({tau1, tau1});
  for (size_t count = 1; count < compressed.size(); ++count) {
    errors.tau.push_back(tau_interval(noise, groups, truth, q,
                                      list_blocks(groups, compressed, count), errors.xi.upper));
  }
  return errors;
}

}  // namespace hooi
