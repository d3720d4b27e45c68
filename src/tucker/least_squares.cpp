#include "tucker/least_squares.h"

namespace hooi {
namespace {

// Below this share of the sum of squares, a difference of norms has under nine digits left.
constexpr double kNearExact = 1e-6;

}  // namespace

Model LeastSquares::evaluate(const Factors& factors) {
  Model model{factors, data_.project(factors)};
  const double total = data_.squared_norm();
  model.rss = total - squared_norm(data_.runtime(), model.core);
  model.rounding = kRounding * total;
  if (model.rss < kNearExact * total) {
    model.rss = std::min(total, data_.squared_distance(model.core, factors));
    model.rounding = summed_rounding(model.rss, total) + data_.distance_rounding();
  }
  return model;
}

Start LeastSquares::automatic_start(const Groups& groups, double budget) {
  const Groups order = data_.is_array() ? cheapest_order(data_.shape(), groups) : groups;
  // A step on an unfolding of sparse data costs nearly as much as a sweep, which does more.
  const bool is_sparse = data_.stored_cells() < approximate_cells(data_.shape());
  return st_hosvd(data_, order, budget, is_sparse ? Accuracy::kSketch : Accuracy::kRough);
}

arma::vec LeastSquares::slice_weights(const SliceDesign& design, size_t /*slice*/) const {
  return arma::ones(design.cells_per_slice());
}

// The design is orthonormal, so the regression is a projection.
arma::mat LeastSquares::row_scores(const RowBasis& basis) {
  const DenseTensor projected = data_.project(basis.others);
  arma::mat coefficients(basis.core.shape()[basis.mode], projected.shape()[basis.mode]);
  cross_product(data_.runtime(), basis.core.view().unfolding(basis.mode),
                projected.view().unfolding(basis.mode), coefficients.memptr());
  return basis.to_rows(coefficients);
}

}  // namespace hooi
