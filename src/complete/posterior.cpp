#include "complete/posterior.h"

#include "linalg/symmetric_eigen.h"

namespace hooi {
namespace {

// An eigenvalue this far below the first of a Gram matrix is rounding.
constexpr double kRoundingEigenvalue = 1e-14;

// The eigenpairs above `least`, from one up to `most` of them.
Eigenpairs leading_axes(const Runtime& runtime, const arma::mat& a, double least, size_t most) {
  const Eigenpairs all = SymmetricEigen(runtime, a).leading(a.n_rows);
  const size_t above =
      arma::accu(all.values > std::max(least, kRoundingEigenvalue * all.values[0]));
  const size_t kept = std::clamp<size_t>(above, 1, most);
  return {all.vectors.head_cols(kept), all.values.head(kept)};
}

// A new row is `to_new` times the old one, and an old row is `to_old` times the new one.
struct BasisChange {
  arma::mat to_new;
  arma::mat to_old;
};

BasisChange whitening(const Runtime& runtime, const ModePosterior& mode) {
  const arma::mat moments = from_pairs(mode.rows->moments.average().memptr(), mode.rank(), 1);
  const Eigenpairs axes = leading_axes(runtime, moments, 0, mode.rank());
  const arma::rowvec sizes =
      axes.values[0] > 0 ? arma::rowvec(arma::sqrt(axes.values).t()) : arma::rowvec{1.0};
  return {arma::mat(axes.vectors.each_row() / sizes).t(), axes.vectors.each_row() % sizes};
}

ModePosterior in_basis(const Runtime& runtime, const ModePosterior& mode,
                       const BasisChange& change) {
  return {std::make_shared<RowPosteriors>(
              RowPosteriors{mode.rows->means.mapped(runtime, change.to_new),
                            mode.rows->moments.mapped(runtime, pair_map(change.to_new))}),
          change.to_new * mode.prior_mean,
          arma::symmatl(change.to_new * mode.prior_covariance * change.to_new.t()),
          arma::symmatl(change.to_old.t() * mode.core_covariance * change.to_old),
          mode.divergence,
          mode.noise};
}

const double* weights_of(const ModePosterior& mode) {
  return mode.noise.weights.is_empty() ? nullptr : mode.noise.weights.memptr();
}

}  // namespace

Shape Posterior::ranks() const {
  Shape found;
  for (const ModePosterior& mode : modes) found.push_back(mode.rank());
  return found;
}

ModeRows Posterior::means() const {
  ModeRows found;
  for (const ModePosterior& mode : modes) found.push_back({&mode.rows->means, weights_of(mode)});
  return found;
}

ModeRows Posterior::moments() const {
  ModeRows found;
  for (const ModePosterior& mode : modes) found.push_back({&mode.rows->moments, weights_of(mode)});
  return found;
}

Factors Posterior::factors() const {
  Factors found;
  for (const ModePosterior& mode : modes) found.emplace_back(mode.rows->means.to_matrix());
  return found;
}

void Posterior::set(const Group& group, const ModePosterior& mode) {
  for (const size_t member : group.modes) modes[member] = mode;
}

ModePosterior exact_rows(const arma::mat& rows) {
  const size_t rank = rows.n_cols;
  RowPosteriors exact{ItemRows(rows.n_rows, rank), ItemRows(rows.n_rows, pair_count(rank))};
  for (size_t item = 0; item < rows.n_rows; ++item) {
    double* mean = exact.means.row(item);
    double* moments = exact.moments.row(item);
    for (size_t p = 0; p < rank; ++p) {
      mean[p] = rows.at(item, p);
      for (size_t q = 0; q <= p; ++q) *moments++ = mean[p] * mean[q];
    }
  }
  const arma::mat identity(rank, rank, arma::fill::eye);
  return {std::make_shared<RowPosteriors>(std::move(exact)), arma::mean(rows, 0).t(), identity,
          identity};
}

double residual_squares(ObservedCells& data, const Posterior& posterior) {
  return SliceProjector(data.runtime(), data.last_tree(), posterior.means(), true)
      .squared_residuals(posterior.core, nullptr);
}

arma::vec contract_core(const Runtime& runtime, const arma::vec& core, Shape& shape, size_t mode,
                        const arma::mat& u) {
  arma::vec result(core.n_elem / u.n_rows * u.n_cols);
  contract(runtime, {core.memptr(), shape}, mode, strided(u), result.memptr());
  shape[mode] = u.n_cols;
  return result;
}

Posterior in_principal_axes(const ObservedCells& data, Posterior posterior, double least_square,
                            const Shape& most_ranks) {
  const Runtime& runtime = data.runtime();
  Shape shape = posterior.ranks();
  Shape pairs = pair_shape(shape);
  std::vector<BasisChange> changes(shape.size());
  for (const Group& group : data.groups()) {
    const size_t first = group.modes.front();
    changes[first] = whitening(runtime, posterior.modes[first]);
    for (const size_t mode : group.modes) {
      posterior.core = contract_core(runtime, posterior.core, shape, mode, changes[first].to_old);
    }
  }
  for (const Group& group : data.groups()) {
    const size_t first = group.modes.front();
    const arma::mat squares =
        gram(runtime, DenseView{posterior.core.memptr(), shape}.unfolding(first));
    const arma::mat axes = leading_axes(runtime, squares, least_square, most_ranks[first]).vectors;
    const BasisChange change{axes.t() * changes[first].to_new, changes[first].to_old * axes};
    const arma::mat old_pairs = pair_map(change.to_old);
    for (const size_t mode : group.modes) {
      posterior.core = contract_core(runtime, posterior.core, shape, mode, axes);
      posterior.core_moments =
          contract_core(runtime, posterior.core_moments, pairs, mode, old_pairs);
    }
    posterior.set(group, in_basis(runtime, posterior.modes[first], change));
  }
  return posterior;
}

}  // namespace hooi
