#include "complete/core_update.h"

#include <map>
#include <numeric>

#include "kernels/symmetry.h"
#include "linalg/cholesky.h"

namespace hooi {
namespace {

// Each mode's term of the prior depends on the others', and a round costs little beside a sweep.
constexpr size_t kCorePriorRounds = 3;

// Orthonormal coordinates of the symmetric cores: one for each set of mirror cells.
struct CoreCoordinates {
  Shape of_cell;
  arma::vec weights;
  size_t count = 0;
};

CoreCoordinates core_coordinates(const ObservedCells& data, const Shape& ranks) {
  ModeGroups mirrored;
  for (const Group& group : data.groups()) {
    if (group.modes.size() > 1) mirrored.push_back(group.modes);
  }
  std::vector<double> cells(cell_count(ranks));
  std::iota(cells.begin(), cells.end(), 0.0);
  std::vector<double> firsts(cells.size());
  symmetrize(data.runtime(), cells.data(), ranks, mirrored, false, firsts.data());
  std::map<double, size_t> numbers;
  CoreCoordinates found;
  arma::vec sizes(cells.size(), arma::fill::zeros);
  for (const double first : firsts) {
    found.of_cell.push_back(numbers.emplace(first, numbers.size()).first->second);
    ++sizes[found.of_cell.back()];
  }
  found.count = numbers.size();
  found.weights.set_size(cells.size());
  for (size_t cell = 0; cell < cells.size(); ++cell) {
    found.weights[cell] = 1 / std::sqrt(sizes[found.of_cell[cell]]);
  }
  return found;
}

// Calls visit(cell, other cell, position of their pair).
template <class Visit>
void for_each_pair(const Shape& ranks, const Visit& visit) {
  Shape positions;
  for (size_t other = 0, cells = cell_count(ranks); other < cells; ++other) {
    pair_positions(ranks, other, positions);
    for (size_t cell = 0; cell < cells; ++cell) visit(cell, other, positions[cell]);
  }
}

arma::vec precision_pairs(const Runtime& runtime, const ModePosterior& mode) {
  return to_pairs(positive_inverse(runtime, mode.core_covariance));
}

// The precision of the core's prior, in pair_shape().
arma::vec prior_information(const Runtime& runtime, const Posterior& posterior) {
  arma::vec product{1.0};
  for (const ModePosterior& mode : posterior.modes) {
    product = arma::vectorise(product * precision_pairs(runtime, mode).t());
  }
  return product;
}

// The core's second moments in one mode, once the other modes are whitened by their priors.
arma::mat whitened_scatter(const Runtime& runtime, const Posterior& posterior, size_t mode) {
  Shape shape = pair_shape(posterior.ranks());
  arma::vec scatter = posterior.core_moments;
  for (size_t other = shape.size(); other-- > 0;) {
    if (other == mode) continue;
    scatter = contract_core(runtime, scatter, shape, other,
                            precision_pairs(runtime, posterior.modes[other]));
  }
  return from_pairs(scatter.memptr(), posterior.modes[mode].rank(), kBothOrders);
}

void learn_core_prior(const ObservedCells& data, double cells, double step, Posterior& posterior) {
  for (size_t round = 0; round < kCorePriorRounds; ++round) {
    for (const Group& group : data.groups()) {
      const ModePosterior& first = posterior.modes[group.modes.front()];
      const arma::mat best = whitened_scatter(data.runtime(), posterior, group.modes.front()) *
                             (static_cast<double>(first.rank()) / cells);
      // A term that m modes share would overshoot m times.
      const auto members = static_cast<double>(group.modes.size());
      const double share = members > 1 ? step / members : 1;
      const arma::mat covariance = share * best + (1 - share) * first.core_covariance;
      for (const size_t mode : group.modes) posterior.modes[mode].core_covariance = covariance;
    }
  }
}

double core_divergence(const Runtime& runtime, const Posterior& posterior, double cells,
                       double log_precision) {
  double sum = arma::dot(posterior.core_moments, prior_information(runtime, posterior)) - cells;
  for (const ModePosterior& mode : posterior.modes) {
    sum +=
        cells / static_cast<double>(mode.rank()) * log_determinant(runtime, mode.core_covariance);
  }
  return (sum + log_precision) / 2;
}

}  // namespace

arma::vec exact_core_moments(const Shape& ranks, const arma::vec& core) {
  arma::vec moments(cell_count(pair_shape(ranks)), arma::fill::zeros);
  for_each_pair(ranks,
                [&](size_t i, size_t j, size_t pair) { moments[pair] += core[i] * core[j]; });
  return moments;
}

void update_core(const ObservedCells& data, const CoreEquations& equations, Rule rule, double step,
                 Posterior& posterior) {
  const Runtime& runtime = data.runtime();
  const Shape ranks = posterior.ranks();
  const CoreCoordinates coordinates = core_coordinates(data, ranks);
  const Shape& at = coordinates.of_cell;
  const arma::vec& weights = coordinates.weights;
  const double weight = data.weight() / posterior.variance;
  arma::vec information = weight * equations.information;
  if (rule != Rule::kLeastSquares) information += prior_information(runtime, posterior);

  arma::vec& core = posterior.core;
  arma::mat precision(coordinates.count, coordinates.count, arma::fill::zeros);
  arma::vec gradient(coordinates.count, arma::fill::zeros);
  arma::vec old(coordinates.count, arma::fill::zeros);
  for_each_pair(ranks, [&](size_t i, size_t j, size_t pair) {
    precision.at(at[i], at[j]) += weights[i] * weights[j] * information[pair];
  });
  for (size_t i = 0; i < core.n_elem; ++i) {
    gradient[at[i]] += weights[i] * weight * equations.products[i];
    old[at[i]] += weights[i] * core[i];
  }
  // As a step from the old core, the answer has no bias from the lifted diagonal.
  gradient -= precision * old;
  const arma::mat root = inverse_root(runtime, std::move(precision));
  const arma::vec mean = old + root.t() * (root * gradient);
  for (size_t i = 0; i < core.n_elem; ++i) core[i] = weights[i] * mean[at[i]];
  posterior.core_moments = exact_core_moments(ranks, core);
  if (rule != Rule::kShrink) return;

  const arma::mat covariance = gram(runtime, strided(root).transposed());
  for_each_pair(ranks, [&](size_t i, size_t j, size_t pair) {
    posterior.core_moments[pair] += weights[i] * weights[j] * covariance.at(at[i], at[j]);
  });
  const auto cells = static_cast<double>(coordinates.count);
  learn_core_prior(data, cells, step, posterior);
  posterior.core_divergence =
      core_divergence(runtime, posterior, cells, log_determinant(root.memptr(), root.n_rows));
}

}  // namespace hooi
