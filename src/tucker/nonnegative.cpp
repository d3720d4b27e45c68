#include "tucker/nonnegative.h"

#include "tucker/nonnegative_cone.h"
#include "tucker/nonnegative_core.h"
#include "tucker/weighted_cells.h"

namespace hooi {
namespace {

// Clipping takes factors out of the leading subspaces, so the compressed copy is wider than the
// ranks. Its sweeps are cheap, so they go on to a share of the tolerance. Over nine fits of real
// arrays, this pair took the least time of widths from 2 to 5 and shares of 1 and 0.2.
constexpr size_t kCopyWidth = 2;
constexpr double kCopyToleranceShare = 0.2;
// The default limit. A fit that is given more should use them on the data.
constexpr size_t kMostCopySweeps = 500;
// A copy is worth having if it is this share of the tensor at most, and stays in cache.
constexpr double kLargestCopyShare = 0.25;
constexpr double kLargestCopy = 1 << 20;
// The first imputed values come from an unconstrained fit, which need only be rough.
constexpr size_t kImputingSweeps = 10;
constexpr double kImputingTolerance = 1e-3;

// The non-negative sweeps cannot leave a poor optimum of this fit, so it gets the usual restarts.
Model rough_unconstrained_fit(TensorSource& x, const Groups& groups) {
  WeightedCells objective(x);
  Plan plan;
  plan.groups = plan.truncation_order = groups;
  plan.is_thorough = true;
  plan.sweeps = {kImputingSweeps, kImputingTolerance};
  return decompose(objective, plan).fit.model;
}

// The groups at the ranks of a compressed copy, if one is worth having.
std::optional<Groups> copy_groups(const Shape& shape, Groups groups) {
  Shape sizes = shape;
  for (Group& group : groups) {
    group.rank = std::min(kCopyWidth * group.rank, shape[group.modes.front()]);
    for (const size_t mode : group.modes) sizes[mode] = group.rank;
  }
  const double limit = std::min(kLargestCopy, kLargestCopyShare * approximate_cells(shape));
  return approximate_cells(sizes) <= limit ? std::optional(groups) : std::nullopt;
}

// Makes starts, and sweeps each on a compressed copy of the data before it meets the data itself.
class NonnegativeStarts {
 public:
  NonnegativeStarts(TensorSource& x, const NonnegativePlan& plan)
      : x_(x), plan_(plan), layout_{plan.steps.groups, plan.symmetric} {
    if (plan.has_missing) filled_.emplace(x);
  }

  Fit fit_from(StartKind kind) {
    Model start = kind == StartKind::kGiven ? given() : warmed_up(kind);
    Target complete(x_);
    Target& target = filled_ ? *filled_ : complete;
    // Only a model with a core has values to impute.
    if (squared_norm(x_.runtime(), start.core) > 0) target.prepare(start);
    return sweep_nonnegative(target, layout_, std::move(start), plan_.steps.sweeps);
  }

 private:
  // The model with a factor from `factor_of` for each group, and with this core or zeros.
  template <class FactorOf>
  Model with_factors(const FactorOf& factor_of, const std::optional<DenseView>& core) {
    Model model{Factors(x_.shape().size()), {}};
    // A column of zeros gives way to these.
    for (const Group& group : layout_.groups) {
      const size_t size = x_.shape()[group.modes.front()];
      set_factor(model.factors, group, arma::normalise(arma::ones(size, group.rank)));
    }
    model.core = core ? DenseTensor::copy_of(*core)
                      : DenseTensor::zeros(projected_shape(x_.shape(), model.factors));
    for (const Group& group : layout_.groups) {
      set_unit_factor(x_.runtime(), group, factor_of(group, group.modes.front()), model);
    }
    return model;
  }

  Model given() {
    std::optional<DenseView> core = plan_.core;
    if (core) core->scale = std::sqrt(x_.squared_norm());
    return with_factors([&](const Group&, size_t mode) { return *plan_.steps.given[mode]; }, core);
  }

  void compress() {
    if (filled_) filled_->impute_within_range(rough_unconstrained_fit(x_, layout_.groups));
    TensorSource& cells = filled_ ? filled_->cells() : x_;
    const std::optional<Groups> wide = copy_groups(x_.shape(), layout_.groups);
    bases_ = st_hosvd(cells, wide.value_or(layout_.groups), 0, Accuracy::kRough).factors;
    if (wide) copy_.emplace(cells, bases_);
  }

  Model warmed_up(StartKind kind) {
    if (bases_.empty()) compress();
    const auto factor_of = [&](const Group& group, size_t mode) -> arma::mat {
      // Squares of normal draws make columns that are far from parallel.
      if (kind == StartKind::kRandom) {
        return arma::square(plan_.steps.draw(x_.shape()[mode], group.rank));
      }
      return widest_cone(x_.runtime(), bases_[mode]->head_cols(group.rank));
    };
    Model start = with_factors(factor_of, std::nullopt);
    if (!copy_) return start;
    SweepOptions options;
    options.max_iter = std::min(kMostCopySweeps, plan_.steps.sweeps.max_iter);
    options.tol = kCopyToleranceShare * plan_.steps.sweeps.tol;
    return sweep_nonnegative(*copy_, layout_, std::move(start), options).model;
  }

  TensorSource& x_;
  const NonnegativePlan& plan_;
  NonnegativeLayout layout_;
  std::optional<FilledTarget> filled_;
  Factors bases_;
  std::optional<CompressedTarget> copy_;
};

}  // namespace

Fit decompose_nonnegative(TensorSource& x, const NonnegativePlan& plan) {
  NonnegativeStarts starts(x, plan);
  const auto from_draw = [&] { return starts.fit_from(StartKind::kRandom); };
  return best_fit<Fit>(starts.fit_from(plan.steps.start), {{plan.steps.random_starts, from_draw}});
}

std::vector<arma::vec> sort_components(const Runtime& runtime, const Groups& groups, Model& model) {
  std::vector<arma::vec> norms(model.factors.size());
  for (const Group& group : groups) {
    const size_t first = group.modes.front();
    const arma::vec own =
        arma::sqrt(component_gram(runtime, model.core.view(), model.factors, first).diag());
    const arma::uvec order = arma::stable_sort_index(own, "descend");
    const arma::mat shuffle = arma::mat(arma::eye(group.rank, group.rank)).cols(order);
    for (const size_t mode : group.modes) {
      model.core = contract(runtime, model.core.view(), mode, strided(shuffle));
      norms[mode] = own(order);
    }
    set_factor(model.factors, group, model.factors[first]->cols(order));
  }
  return norms;
}

}  // namespace hooi
