#include "complete/observed_starts.h"

#include "linalg/krylov.h"
#include "tensor/sparse_source.h"

namespace hooi {
namespace {

// The sweeps refine a start anyway, and a spectrum of noise would take hundreds of steps.
constexpr double kStartTolerance = 1e-2;
constexpr size_t kMostStartSteps = 6;
// Where no two entries share a fibre the vectors are arbitrary. Adding this share of a random one
// keeps them from missing any item.
constexpr double kBlur = 0.1;
// A constant column is worth a rank if it explains this share of the sum of squares.
constexpr double kLevelShare = 0.05;

// The most that the means of one mode's slices explain, beyond chance.
double level_share(const ObservedCells& data) {
  const SparseEntries& entries = data.entries();
  double most = 0;
  for (size_t mode = 0; mode < data.shape().size(); ++mode) {
    // For each slice: its entries, their sum and the sum of their squares.
    arma::mat sums(3, data.shape()[mode], arma::fill::zeros);
    for (size_t i = 0; i < entries.cells.count; ++i) {
      const double value = data.scale() * entries.values[i];
      double* own = sums.colptr(entries.cells.index(i, mode));
      own[0] += 1;
      own[1] += value;
      own[2] += value * value;
    }
    const arma::rowvec others = arma::clamp(sums.row(0) - 1, 1, arma::datum::inf);
    most = std::max(most, arma::accu((arma::square(sums.row(1)) - sums.row(2)) / others));
  }
  return most / data.squared_norm();
}

// Leading vectors of the diagonal-deleted Gram matrix of the `values`, outside the span of `known`.
arma::mat leading_vectors(const ObservedCells& data, const std::vector<double>& values, size_t mode,
                          const arma::mat& known, size_t count) {
  const Runtime& runtime = data.runtime();
  const CellList& cells = data.entries().cells;
  const auto size = static_cast<double>(data.shape()[mode]);
  // Items with many entries would otherwise lead by their noise alone.
  arma::vec damping(data.shape()[mode], arma::fill::value(data.count() / size));
  for (size_t i = 0; i < cells.count; ++i) ++damping[cells.index(i, mode)];
  damping = 1 / arma::sqrt(damping);
  SparseSource source(runtime, {cells, values.data()}, data.shape(), 1);
  const auto w = source.unfolding(mode, Factors(data.shape().size()));
  const arma::vec diagonal = w->gram_diagonal();
  const auto apply = [&](arma::mat v) {
    project_out(runtime, known, v);
    v.each_col() %= damping;
    arma::mat image = w->gram_times(v) - v.each_col() % diagonal;
    image.each_col() %= damping;
    project_out(runtime, known, image);
    return image;
  };
  const KrylovProblem problem{damping.n_elem, count, apply, kStartTolerance, kMostStartSteps};
  const size_t seed = 1 + mode + data.shape().size() * known.n_cols;
  return krylov_eigenpairs(runtime, problem, {}).pairs.vectors +
         kBlur / std::sqrt(size) * pseudo_random_matrix(damping.n_elem, count, seed);
}

// Extends each `known` factor to its rank. As for a dense array, the values are clipped, or a few
// large ones would make a vector of their own.
Factors with_leading_vectors(const ObservedCells& data, std::vector<double> values,
                             const std::vector<arma::mat>& known, const Shape& ranks) {
  const Runtime& runtime = data.runtime();
  const double typical =
      std::sqrt(sum_of_squares(runtime, values.data(), values.size()) / data.count());
  for (double& value : values) value = typical > 0 ? std::clamp(value / typical, -1.0, 1.0) : 0;
  Factors factors(ranks.size());
  for (const Group& group : data.groups()) {
    const size_t mode = group.modes.front();
    arma::mat u = known[mode].is_empty() ? known[mode] : orthonormalize(runtime, known[mode]);
    if (u.n_cols < ranks[mode]) {
      const arma::mat added = leading_vectors(data, values, mode, u, ranks[mode] - u.n_cols);
      u = orthonormalize(runtime, arma::join_rows(u, added));
    }
    set_factor(factors, group, std::move(u));
  }
  return factors;
}

}  // namespace

Factors spectral_start(ObservedCells& data, const Shape& ranks) {
  const SparseEntries& entries = data.entries();
  const bool has_level = data.squared_norm() == 0 || level_share(data) >= kLevelShare;
  std::vector<double> values(entries.cells.count);
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = data.scale() * entries.values[i] - (has_level ? data.mean() : 0);
  }
  std::vector<arma::mat> known;
  for (const size_t size : data.shape())
    known.emplace_back(size, has_level ? 1 : 0, arma::fill::ones);
  return with_leading_vectors(data, std::move(values), known, ranks);
}

Factors extended_start(ObservedCells& data, const Posterior& posterior, const Shape& ranks) {
  const CellList& cells = data.entries().cells;
  std::vector<double> values(cells.count);
  {
    const EntryTree& tree = data.last_tree();
    std::vector<double> residuals(cells.count);
    SliceProjector(data.runtime(), tree, posterior.means(), true)
        .squared_residuals(posterior.core, residuals.data());
    const EntryOrder order = tree.order(data.runtime(), cells, data.shape());
    for (size_t i = 0; i < cells.count; ++i) values[order[i]] = residuals[i];
  }
  std::vector<arma::mat> known;
  for (const Factor& u : posterior.factors()) known.push_back(*u);
  return with_leading_vectors(data, std::move(values), known, ranks);
}

}  // namespace hooi
