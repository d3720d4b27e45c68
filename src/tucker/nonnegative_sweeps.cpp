#include "tucker/nonnegative_sweeps.h"

#include "linalg/nonnegative_solvers.h"
#include "tucker/nonnegative_core.h"

namespace hooi {
namespace {

// Steps of ADMM. On real arrays, twice as many in a sweep saved no sweeps.
constexpr size_t kCoreStepsPerSweep = 8;
constexpr size_t kCoreStepsAtStart = 30;
// Nesterov's weight is k / (k + 3), after k sweeps in a row that gain.
constexpr double kNesterovLag = 3;
// The damping of symmetric groups doubles when a plain sweep overshoots, and eases more slowly.
constexpr double kGroupEasing = 1.2;
// This power of uniform draws leaves most of them near zero, and a few large.
constexpr double kTrialPower = 8;

// The components of a mode whose slices of the core are zero, to rounding.
Shape unused_components(const Runtime& runtime, const DenseTensor& core, size_t mode) {
  const arma::vec squares = DenseUnfolding(runtime, core.view().unfolding(mode)).gram_diagonal();
  Shape unused;
  for (size_t j = 0; j < squares.n_elem; ++j) {
    if (squares[j] <= kRoundingComponent) unused.push_back(j);
  }
  return unused;
}

// The core, with arbitrary slices for these components, each mostly on a few cells.
DenseTensor with_trial_slices(const DenseTensor& core, size_t mode, const Shape& unused,
                              size_t seed) {
  DenseTensor trial = DenseTensor::copy_of(core.view());
  if (unused.empty()) return trial;
  const arma::mat draws = arma::pow(pseudo_random_matrix(core.size(), 1, seed), kTrialPower);
  const ModeSplit split = split_at(core.shape(), mode);
  for (const size_t j : unused) {
    for (size_t slab = 0; slab < split.right; ++slab) {
      const size_t first = (slab * split.size + j) * split.left;
      std::copy_n(draws.memptr() + first, split.left, trial.data() + first);
    }
  }
  return trial;
}

// The normal equations of a factor's rows.
struct RowEquations {
  arma::mat gram;
  arma::mat products;
};

// The column of an unused component changes no fitted value, so it turns to what the residual has
// along its trial slice, where the core can take it up. It then leaves the equations.
void revive(const Runtime& runtime, const Group& group, const Shape& unused, RowEquations& rows,
            arma::mat& u) {
  for (const size_t j : unused) rows.gram.row(j).zeros();
  const arma::mat residuals = positive_part(rows.products - multiply(runtime, u, rows.gram));
  for (const size_t j : unused) {
    rows.gram.col(j).zeros();
    arma::vec column = residuals.col(j);
    if (column.is_zero()) column.ones();
    // A shared column meets itself, so in a bipartite network it needs both sides.
    u.col(j) = arma::normalise(column) + (group.modes.size() > 1 ? 1.0 : 0.0) * u.col(j);
  }
}

void update_factor(Target& target, const Group& group, double damping, size_t seed, Model& model) {
  const Runtime& runtime = target.runtime();
  const size_t mode = group.modes.front();
  const Shape unused = unused_components(runtime, model.core, mode);
  const DenseTensor core = with_trial_slices(model.core, mode, unused, seed);
  RowEquations rows{component_gram(runtime, core.view(), model.factors, mode),
                    target.times_core(mode, model.factors, core.view())};
  arma::mat u = *model.factors[mode];
  if (!unused.empty()) revive(runtime, group, unused, rows, u);
  if (group.modes.size() > 1) {
    // A change in m modes at once has up to m times the curvature that one mode sees.
    const double stiffness = damping * static_cast<double>(group.modes.size());
    rows.products += (stiffness - 1) * multiply(runtime, u, rows.gram);
    rows.gram *= stiffness;
  }
  descend_rows(runtime, rows.gram, rows.products, u);
  set_unit_factor(runtime, group, std::move(u), model);
}

void update_core(Target& target, const ModeGroups& symmetric, size_t steps, Model& model) {
  const double less_total =
      improve_core(target.runtime(), target.project(model.factors), steps, model);
  if (!symmetric.empty()) {
    DenseTensor mirrored(model.core.shape());
    symmetrize(target.runtime(), model.core.data(), mirrored.shape(), symmetric, true,
               mirrored.data());
    model.core = std::move(mirrored);
  }
  model.rss = target.loss(model, less_total);
  model.rounding = kGramLossRounding * target.total();
}

// The model beyond `current`, along its step from `previous`, with no negative entry.
Model extrapolate(const Runtime& runtime, const Groups& groups, const Model& previous,
                  const Model& current, double weight) {
  Model model{current.factors, DenseTensor::copy_of(current.core.view())};
  if (weight == 0) return model;
  std::transform(current.core.data(), current.core.data() + current.core.size(),
                 previous.core.data(), model.core.data(), [weight](double now, double before) {
                   return std::max(0.0, now + weight * (now - before));
                 });
  for (const Group& group : groups) {
    const arma::mat& u = *current.factors[group.modes.front()];
    const arma::mat& before = *previous.factors[group.modes.front()];
    set_unit_factor(runtime, group, positive_part(u + weight * (u - before)), model);
  }
  return model;
}

}  // namespace

void set_unit_factor(const Runtime& runtime, const Group& group, arma::mat u, Model& model) {
  const arma::vec lengths = arma::sqrt(arma::sum(arma::square(u), 0)).t();
  ItemScales scales(model.factors.size());
  for (size_t j = 0; j < u.n_cols; ++j) {
    if (lengths[j] > 0) {
      u.col(j) /= lengths[j];
    } else {
      u.col(j) = model.factors[group.modes.front()]->col(j);
    }
  }
  for (const size_t mode : group.modes) scales[mode] = lengths;
  scale_items(runtime, model.core.view(), scales, model.core.data());
  set_factor(model.factors, group, std::move(u));
}

Fit sweep_nonnegative(Target& target, const NonnegativeLayout& layout, Model start,
                      const SweepOptions& options) {
  Fit fit{std::move(start)};
  update_core(target, layout.symmetric, kCoreStepsAtStart, fit.model);
  Model previous;
  double streak = 0;
  double damping = 1;
  fit.history = iterate(target.runtime(), options, [&](size_t sweeps) {
    const bool is_plain = streak == 0;
    Model next = extrapolate(target.runtime(), layout.groups, previous, fit.model,
                             streak / (streak + kNesterovLag));
    target.prepare(next);
    for (const Group& group : layout.groups) update_factor(target, group, damping, sweeps, next);
    update_core(target, layout.symmetric, kCoreStepsPerSweep, next);

    const double gain = fit.model.rss - next.rss;
    const bool is_small =
        std::abs(gain) <= next.rounding || (gain > 0 && damping * gain <= options.tol * next.rss);
    streak = gain > 0 && !is_small ? streak + 1 : 0;
    if (gain >= 0) {
      previous = std::exchange(fit.model, std::move(next));
      damping = std::max(1.0, damping / kGroupEasing);
    } else if (is_plain && !is_small) {
      damping *= 2;
    }
    // An extrapolated sweep can gain little by overshooting, so only a plain one shows convergence.
    return SweepResult{fit.model.factors, fit.model.rss, is_small && is_plain};
  });
  return fit;
}

}  // namespace hooi
