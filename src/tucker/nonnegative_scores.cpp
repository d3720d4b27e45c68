#include "tucker/nonnegative_scores.h"

#include "linalg/nonnegative_solvers.h"
#include "tucker/cell_weights.h"
#include "tucker/nonnegative_core.h"
#include "tucker/slice_regression.h"

namespace hooi {
namespace {

// Pivoting is exact, but each of its steps costs the cube of a slice's coefficients.
constexpr size_t kMostPivotedCoefficients = 250;

}  // namespace

DenseTensor nonnegative_core_scores(TensorSource& x, const Factors& factors) {
  const Runtime& runtime = x.runtime();
  const DenseTensor projected = x.project(factors);
  const Shape offsets = positions_along(projected.shape(), projected_modes(factors));
  if (offsets.size() > kMostPivotedCoefficients) return solve_core(runtime, projected, factors);
  arma::mat information(1, 1, arma::fill::ones);
  for (const Factor& gram : factor_grams(runtime, factors)) {
    if (gram) information = arma::kron(*gram, information);
  }
  const arma::vec products(projected.data(), projected.size());
  const arma::uvec slice = arma::conv_to<arma::uvec>::from(offsets);
  arma::vec core(products.n_elem, arma::fill::none);
  for (const size_t start : positions_along(projected.shape(), kept_modes(factors))) {
    core(slice + start) = solve_nonnegative(runtime, information, products(slice + start));
  }
  return DenseTensor::copy_of({core.memptr(), projected.shape()});
}

DenseTensor observed_core_scores(TensorSource& x, const Factors& factors) {
  const Runtime& runtime = x.runtime();
  DenseTensor cells = x.project(Factors(factors.size()));
  const CellWeights observed(runtime, cells, nullptr);
  const SliceDesign design(runtime, x.shape(), factors);
  arma::mat scores(design.coefficients(), design.slices(), arma::fill::none);
  for (size_t slice = 0; slice < design.slices(); ++slice) {
    const arma::vec weights = design.gather(observed.values().data(), slice);
    const arma::vec values = design.gather(cells.data(), slice);
    arma::vec own = solve_nonnegative(runtime, design.information(weights), design.project(values));
    // What plain least squares leaves open, only the bounds could decide.
    if (weights.min() == 0) {
      own(arma::find_nonfinite(regress_slice(runtime, design, weights, values)))
          .fill(arma::datum::nan);
    }
    scores.col(slice) = own;
  }
  return design.to_core(scores);
}

arma::mat nonnegative_row_scores(TensorSource& x, const Model& model, size_t mode) {
  const DenseView core = model.core.view();
  return solve_nonnegative(x.runtime(), component_gram(x.runtime(), core, model.factors, mode),
                           x.times_core(mode, model.factors, core).t())
      .t();
}

}  // namespace hooi
