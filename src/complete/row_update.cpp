#include "complete/row_update.h"

#include "complete/row_solver.h"
#include "linalg/cholesky.h"

namespace hooi {
namespace {

// A prior's variance is a difference of moments near 1, and would otherwise end in their rounding.
constexpr double kLeastPriorVariance = 1e-12;
// A constant column leaves a prior with no variance in one direction. This much keeps its precision
// far below what the lift of a Cholesky factor would spread to the others.
constexpr double kPriorVarianceLift = 1e4 * kDiagonalLift;
// Below this variance, a slice's expected squares are too near their rounding to tell items apart.
constexpr double kLeastUnequalVariance = 100 * kLeastVariance;

// What a pass finds, with a row or an entry for each item.
struct Regressions {
  RowPosteriors rows;
  // The normal equations, weighted as the item now is.
  ItemRows information;
  ItemRows products;
  arma::vec log_volumes;
  arma::vec weights;
  SliceNoise slices;
  std::vector<int> undetermined;

  Regressions(size_t items, size_t rank)
      : rows{ItemRows(items, rank), ItemRows(items, pair_count(rank))},
        information(items, pair_count(rank)),
        products(items, rank),
        log_volumes(items, arma::fill::zeros),
        weights(items, arma::fill::ones),
        slices{log_volumes, log_volumes},
        undetermined(items) {}
};

RowProblem row_problem(const Runtime& runtime, const ModePosterior& mode, Rule rule, double step) {
  arma::mat precision(mode.rank(), mode.rank(), arma::fill::zeros);
  if (rule == Rule::kWarmUp) precision.eye();
  if (rule == Rule::kShrink) precision = positive_inverse(runtime, mode.prior_covariance);
  return {*mode.rows, rule, step, precision, precision * mode.prior_mean};
}

ItemRows times_core(const Runtime& runtime, const DenseTensor& unfolded, const double* projected,
                    size_t count) {
  ItemRows product(count, unfolded.shape()[0]);
  const size_t depth = unfolded.shape()[1];
  runtime.kernels->small_product(
      {product.width(), depth, count, unfolded.data(), projected, 1, depth, product.row(0), false});
  return product;
}

Regressions regress(ObservedCells& data, const Posterior& posterior, const Group& group, Rule rule,
                    double step, CoreEquations* equations) {
  const Runtime& runtime = data.runtime();
  const KernelTable& kernels = *runtime.kernels;
  const ModePosterior& mode = posterior.modes[group.modes.front()];
  const EntryTree& tree = data.tree(group.modes.front());
  const SlicePass pass(data, posterior, group.modes.front());
  const RowProblem problem = row_problem(runtime, mode, rule, step);
  const DenseTensor core = pass.means().unfold(posterior.core);
  const DenseTensor core_moments = pass.moments().unfold(posterior.core_moments);
  // A shared row has a slice in each of its modes.
  const auto members = static_cast<double>(group.modes.size());
  const double share = data.weight() * members;
  const double precision = share / posterior.variance;

  Regressions found(mode.rows->means.items(), mode.rank());
  const SlicePass::Visit visit = [&](const SliceBatch& batch) {
    const ItemRows products = times_core(runtime, core, batch.on_means, batch.count);
    const ItemRows information = times_core(runtime, core_moments, batch.on_moments, batch.count);
    RowSolver solver(problem);
    for (size_t i = 0; i < batch.count; ++i) {
      const size_t item = batch.items[i];
      found.log_volumes[item] = solver.solve(item, precision * mode.noise.weight(item),
                                             information.row(i), products.row(i), found.rows);
      if (rule == Rule::kLeastSquares) found.undetermined[item] = solver.undetermined();
      if (rule != Rule::kShrink) continue;
      const size_t entries =
          tree.first_entry(0, batch.first + i + 1) - tree.first_entry(0, batch.first + i);
      const double expected =
          batch.squares[i] -
          2 * kernels.dot(products.row(i), found.rows.means.row(item), products.width()) +
          kernels.dot(information.row(i), found.rows.moments.row(item), information.width());
      const double count = found.slices.counts[item] = share * static_cast<double>(entries);
      const double squares = found.slices.squares[item] = precision * std::max(0.0, expected);
      const double weight = found.weights[item] =
          mode.noise.next_weight(item, count, squares, step / members);
      kernels.add_scaled(weight, products.row(i), found.products.row(item), products.width());
      kernels.add_scaled(weight, information.row(i), found.information.row(item),
                         information.width());
    }
  };
  if (equations == nullptr) {
    pass.run(visit);
  } else {
    *equations = pass.run(visit, found.rows, found.weights);
  }
  return found;
}

// The pairs of the second moments of each row, with a 1 appended to it.
ItemRows affine_moments(const RowPosteriors& rows) {
  const size_t rank = rows.means.length();
  ItemRows extended(rows.means.items(), pair_count(rank + 1));
  for (size_t item = 0; item < extended.items(); ++item) {
    double* to = std::copy_n(rows.moments.row(item), pair_count(rank), extended.row(item));
    *std::copy_n(rows.means.row(item), rank, to) = 1;
  }
  return extended;
}

// Applies to all rows the affine map that fits the cells best, or the share `step` of it. The prior
// follows any such map at no cost, whereas updates of the rows and of their prior in turn would
// take hundreds of sweeps to make it.
void realign(const Runtime& runtime, double step, Regressions& found) {
  const size_t rank = found.rows.means.length();
  // Tables that have served are freed at once, since each is as large as the posterior.
  const ItemRows extended = affine_moments(std::exchange(found.rows, {}));
  const auto summed_with = [&](const ItemRows& rows) {
    arma::mat sums(rows.length(), extended.length());
    cross_product(runtime, rows.transposed(), extended.transposed(), sums.memptr());
    return sums;
  };
  const arma::mat sums = summed_with(std::exchange(found.information, {}));
  arma::mat normal(rank * (rank + 1), rank * (rank + 1));
  for (size_t j = 0; j < normal.n_cols; ++j) {
    for (size_t i = 0; i < normal.n_rows; ++i) {
      normal.at(i, j) = sums.at(pair_index(i % rank, j % rank), pair_index(i / rank, j / rank)) *
                        (i % rank == j % rank ? 1 : kBothOrders);
    }
  }
  arma::mat map(rank, rank + 1, arma::fill::eye);
  const arma::vec gradient = arma::vectorise(summed_with(found.products).tail_cols(rank + 1)) -
                             normal * arma::vectorise(map);
  const arma::mat root = inverse_root(runtime, std::move(normal));
  map += step * arma::reshape(root.t() * (root * gradient), rank, rank + 1);
  found.rows = {
      extended.mapped(runtime,
                      arma::join_rows(arma::mat(rank, pair_count(rank), arma::fill::zeros), map)),
      extended.mapped(runtime, pair_map(map))};
  found.log_volumes += log_determinant(runtime, map.head_cols(rank) * map.head_cols(rank).t());
}

void learn_row_prior(const Runtime& runtime, const Regressions& found, Rule rule,
                     ModePosterior& mode) {
  mode.prior_mean = found.rows.means.average();
  const arma::mat moments = from_pairs(found.rows.moments.average().memptr(), mode.rank(), 1);
  // The core makes up for whatever the rows have shrunk, so that no component vanishes.
  if (rule == Rule::kWarmUp) mode.core_covariance = positive_inverse(runtime, moments);
  mode.prior_covariance = moments - mode.prior_mean * mode.prior_mean.t();
  mode.prior_covariance.diag() *= 1 + kPriorVarianceLift;
  mode.prior_covariance.diag() += kLeastPriorVariance;
  const auto items = static_cast<double>(found.log_volumes.n_elem);
  mode.divergence =
      (items * log_determinant(runtime, mode.prior_covariance) - arma::accu(found.log_volumes)) / 2;
}

}  // namespace

void update_rows(ObservedCells& data, const Group& group, Rule rule, double step,
                 Posterior& posterior, CoreEquations* equations) {
  const auto members = static_cast<double>(group.modes.size());
  Regressions found = regress(data, posterior, group, rule, step, equations);
  ModePosterior mode = posterior.modes[group.modes.front()];
  // Equations that are summed already could not follow the rows.
  if (rule == Rule::kShrink && equations == nullptr) realign(data.runtime(), step / members, found);
  if (rule != Rule::kLeastSquares) learn_row_prior(data.runtime(), found, rule, mode);
  if (rule == Rule::kShrink && posterior.learns_noise) {
    const double mean = std::pow(adopt_weights(mode.noise, found.weights, found.slices), members);
    posterior.variance /= mean;
    if (equations != nullptr) {
      *equations = {equations->information / mean, equations->products / mean,
                    equations->squares / mean};
    }
    if (posterior.variance < kLeastUnequalVariance) mode.noise.is_unequal = false;
  }
  mode.rows = std::make_shared<RowPosteriors>(std::move(found.rows));
  mode.undetermined = std::move(found.undetermined);
  posterior.set(group, mode);
}

ModePosterior regress_rows(ObservedCells& data, const Posterior& posterior, const Group& group,
                           Rule rule) {
  Regressions found = regress(data, posterior, group, rule, 1, nullptr);
  ModePosterior mode = posterior.modes[group.modes.front()];
  mode.rows = std::make_shared<RowPosteriors>(std::move(found.rows));
  mode.undetermined = std::move(found.undetermined);
  return mode;
}

}  // namespace hooi
