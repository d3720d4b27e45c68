#include "tucker/weighted_cells.h"

#include "tucker/hooi.h"
#include "tucker/slice_regression.h"

namespace hooi {
namespace {

// As in Levenberg-Marquardt, the damping eases after a good sweep and tightens after a bad one.
constexpr double kLeastDamping = 1e-6;
constexpr double kEasing = 0.5;
constexpr double kTightening = 8;
// Imputed values this much larger than the observed cells may be a component that hides in them.
constexpr double kSuspectImputedSize = 2;
// Enough for a new component to find its place among the others before the next is sought.
constexpr size_t kSweepsPerRank = 3;

// A change of the model is free if the observed cells hold less than this share of its square.
constexpr double kFreeShare = 1e-9;
// About as many steps as seven hard sweeps take.
constexpr size_t kMostReviewSteps = 200;
// The review is damped far below a free change, and solved to this share of what any one direction
// holds of its noise.
constexpr double kReviewDamping = 1e-3 * kFreeShare;
constexpr double kReviewTolerance = 0.01;

// The model is linear in the core, so a first core needs only this share of the usual damping.
constexpr double kCoreDampingShare = 0.01;
constexpr double kFirstCoreTolerance = 1e-2;
constexpr size_t kMostFirstCoreSteps = 20;
// A forecast is only right to first order, so it is solved roughly.
constexpr double kForecastTolerance = 0.1;
constexpr size_t kMostForecastSteps = 30;
// Above this share of the mean weight, the damping shortens a step too much to show convergence.
constexpr double kStrongDamping = 0.5;

}  // namespace

WeightedCells::WeightedCells(TensorSource& data, const double* weights)
    : data_(data.project(Factors(data.shape().size()))),
      weights_(data.runtime(), data_, weights),
      scratch_(data.shape()),
      filled_(data.shape()),
      working_(data, filled_) {
  weights_.for_each([to = filled_.data(), data = data_.data()](size_t i, double weight) {
    to[i] = weight * data[i];
  });
}

void WeightedCells::store_residual(const Model& model) {
  expand(working_.runtime(), model.core.view(), model.factors, scratch_.data());
  for_each_cell(
      working_.runtime(), data_.size(),
      [cells = scratch_.data(), data = data_.data()](size_t i) { cells[i] = data[i] - cells[i]; });
}

double WeightedCells::loss() {
  return weights_.sum(
      [r = scratch_.data()](size_t i, double weight) { return weight * r[i] * r[i]; });
}

Model WeightedCells::evaluate(const Factors& factors) {
  Model model{factors, working_.project(factors)};
  store_residual(model);
  model.rss = loss();
  model.rounding = summed_rounding(model.rss, working_.squared_norm());
  return model;
}

Model WeightedCells::fit_core(const Model& model) {
  damping_ = weights_.mean();
  forecast(model, false, {kCoreDampingShare * damping_, kFirstCoreTolerance, kMostFirstCoreSteps});
  return evaluate(model.factors);
}

Model WeightedCells::begin(const Factors& factors) {
  return fit_core({factors, DenseTensor::zeros(projected_shape(working_.shape(), factors))});
}

void WeightedCells::prepare(Model& model) {
  forecast(model, true, {damping_, kForecastTolerance, damping_ < 1 ? kMostForecastSteps : 0});
}

Verdict WeightedCells::judge(const Model& before, const Model& after) {
  const bool is_worse = after.rss > before.rss + before.rounding && damping_ < 1;
  const bool is_damped =
      damping_ > kStrongDamping * weights_.mean() && after.rss < before.rss - before.rounding;
  damping_ = std::clamp(damping_ * (is_worse ? kTightening : kEasing), kLeastDamping, 1.0);
  if (is_worse) return Verdict::kRejected;
  return is_damped ? Verdict::kDamped : Verdict::kAccepted;
}

// They use scratch_, and are preconditioned by the mean weight of each slice.
LinearSystem WeightedCells::normal_equations(TangentSpace& tangents, Effort effort) {
  const double mu = effort.damping;
  std::vector<arma::vec> row_weights;
  for (size_t mode = 0; mode < working_.shape().size(); ++mode) {
    row_weights.emplace_back(1 / (mu + kFreeShare + (1 - mu) * weights_.means(mode)));
  }
  const double core_weight = 1 / (mu + (1 - mu) * weights_.mean());
  return {[this, &tangents, mu](const arma::vec& change) {
            tangents.expand(change, 0, scratch_);
            weights_.for_each([mu, cells = scratch_.data()](size_t i, double weight) {
              cells[i] *= mu + (1 - mu) * weight;
            });
            return tangents.project(scratch_);
          },
          effort.tolerance, effort.most_steps,
          [&tangents, core_weight, row_weights](const arma::vec& change) {
            return tangents.rescale(change, core_weight, row_weights);
          }};
}

void WeightedCells::forecast(const Model& model, bool with_factors, Effort effort) {
  TangentSpace tangents(working_.runtime(), model, with_factors);
  store_residual(model);
  weights_.for_each([cells = scratch_.data()](size_t i, double weight) { cells[i] *= weight; });
  const LinearSolution change =
      conjugate_gradients(normal_equations(tangents, effort), tangents.project(scratch_));
  tangents.expand(change.values, 1, scratch_);
  weights_.for_each(
      [to = filled_.data(), data = data_.data(), imputed = scratch_.data()](
          size_t i, double weight) { to[i] = weight * data[i] + (1 - weight) * imputed[i]; });
  working_.forget();
}

// Where few cells are observed, a handful of large ones can make a leading vector of their own,
// from which the sweeps never recover. Clipping at the root mean square prevents that.
Start WeightedCells::clipped_start(const DenseTensor& cells, double limit, const Groups& groups) {
  weights_.for_each([limit, to = scratch_.data(), from = cells.data()](size_t i, double weight) {
    to[i] = weight * std::clamp(from[i], -limit, limit);
  });
  const Runtime& runtime = working_.runtime();
  DenseSource clipped(runtime, scratch_.data(), working_.shape(),
                      std::sqrt(squared_norm(runtime, scratch_)));
  return diagonal_deletion(clipped, groups, Accuracy::kRough);
}

Start WeightedCells::automatic_start(const Groups& groups, double /*budget*/) {
  return clipped_start(data_, std::sqrt(working_.squared_norm() / weights_.total()), groups);
}

bool WeightedCells::may_be_poor(const Fit& fit) {
  return !fit.history.converged || imputed_size(fit.model) > kSuspectImputedSize;
}

// Adds one rank at a time, each from the residual of the last fit. That finds weak components,
// which strong ones drown at first.
Start WeightedCells::careful_start(const Groups& groups) {
  Groups singles = groups;
  for (Group& group : singles) group.rank = 1;
  const Groups moving = moving_groups(groups);
  size_t steps = 0;
  for (const Group& group : moving) steps = std::max(steps, group.rank);
  SweepOptions sweeps;
  sweeps.max_iter = kSweepsPerRank;
  Factors factors = automatic_start(singles, 0).factors;
  for (size_t step = 1;; ++step) {
    const Model model = hooi(*this, moving, factors, sweeps).model;
    factors = model.factors;
    if (step >= steps) return {factors};
    store_residual(model);
    const Factors added =
        clipped_start(scratch_, std::sqrt(model.rss / weights_.total()), singles).factors;
    for (const Group& group : moving) {
      const size_t mode = group.modes.front();
      if (group.rank <= step) continue;
      set_factor(factors, group,
                 orthonormalize(working_.runtime(), arma::join_rows(*factors[mode], *added[mode])));
    }
  }
}

arma::vec WeightedCells::slice_weights(const SliceDesign& design, size_t slice) const {
  return design.gather(weights_.values().data(), slice);
}

arma::mat WeightedCells::regress_slices(const SliceDesign& design) const {
  arma::mat coefficients(design.coefficients(), design.slices(), arma::fill::none);
  for (size_t slice = 0; slice < design.slices(); ++slice) {
    coefficients.col(slice) =
        regress_slice(working_.runtime(), design, slice_weights(design, slice),
                      design.gather(data_.data(), slice));
  }
  return coefficients;
}

DenseTensor WeightedCells::core_scores(const Factors& factors) {
  const SliceDesign design(working_.runtime(), working_.shape(), factors);
  return design.to_core(regress_slices(design));
}

arma::mat WeightedCells::row_scores(const RowBasis& basis) {
  return basis.to_rows(regress_slices(SliceDesign(working_.runtime(), working_.shape(), basis)));
}

double WeightedCells::imputed_size(const Model& model) {
  expand(working_.runtime(), model.core.view(), model.factors, scratch_.data());
  weights_.for_each([cells = scratch_.data()](size_t i, double weight) { cells[i] *= 1 - weight; });
  const double squares = squared_norm(working_.runtime(), scratch_);
  if (squares == 0) return 0;
  return std::sqrt(squares / (1 - weights_.mean()) * weights_.mean() / working_.squared_norm());
}

// With M the information in the tangent space, the imputed values' variances sum to the trace of
// inverse(M) - I. For a vector z of white noise, that is the mean of z' inverse(M) z - z' z. Where
// M is singular, inverse(M) z is almost wholly a free change.
ImputationReview WeightedCells::review(const Model& model, const Groups& groups) {
  const Runtime& runtime = working_.runtime();
  TangentSpace tangents(runtime, model, true);
  ModeGroups modes;
  for (const Group& group : groups) {
    if (group.modes.size() > 1) modes.push_back(group.modes);
  }
  // Uniform draws from -1 to 1 have a variance of a third.
  const arma::mat draws = std::sqrt(3.0) * pseudo_random_matrix(scratch_.size(), 1, 0);
  symmetrize(runtime, draws.memptr(), working_.shape(), modes, false, scratch_.data());
  const arma::vec noise = tangents.project(scratch_);
  const double length = arma::norm(noise);
  const LinearSolution solved = conjugate_gradients(
      normal_equations(tangents, {kReviewDamping, kReviewTolerance / length, kMostReviewSteps}),
      noise);
  const double energy = arma::accu(noise % solved.values);
  return {imputed_size(model), std::max(0.0, energy - length * length),
          energy < kFreeShare * arma::accu(arma::square(solved.values)), solved.converged};
}

}  // namespace hooi
