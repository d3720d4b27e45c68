#include "tucker/slice_regression.h"

#include <map>
#include <numeric>

#include "kernels/symmetry.h"
#include "linalg/conjugate_gradients.h"

namespace hooi {
namespace {

// A complete slice has information 1 in every direction. Less than this is rounding.
constexpr double kNoInformation = 1e-12;
// A coefficient is not determined if it has more than this share in a direction with none.
constexpr double kLeak = 1e-6;
// Past this many coefficients, iterating costs less than forming and inverting the information.
constexpr size_t kMostDirectCoefficients = 100;
// In exact arithmetic, conjugate gradients would need one. Rounding asks for more.
constexpr size_t kStepsPerCoefficient = 10;
// Bounds the rows of the design matrix that are in memory.
constexpr size_t kDesignRowsAtOnce = 1024;

// The covariance of the determined directions is root root'.
struct InverseInformation {
  arma::mat root;
  arma::mat undetermined;
};

InverseInformation invert(const Runtime& runtime, const arma::mat& information) {
  arma::mat triangle;
  arma::mat root;
  if (arma::chol(triangle, information) && arma::inv(root, arma::trimatu(triangle)) &&
      arma::accu(arma::square(root)) < 1 / kNoInformation) {
    return {root, arma::mat(root.n_rows, 0)};
  }
  const Eigenpairs axes = SymmetricEigen(runtime, information).leading(information.n_rows);
  const size_t rank = arma::accu(axes.values > kNoInformation);
  root = axes.vectors.head_cols(rank);
  root.each_row() /= arma::sqrt(axes.values.head(rank)).t();
  return {root, axes.vectors.tail_cols(information.n_rows - rank)};
}

// Orthonormal columns that span the symmetric slices of the core.
arma::mat symmetric_basis(const Runtime& runtime, const Model& model, const Groups& groups) {
  Shape shape = model.core.shape();
  for (const size_t mode : kept_modes(model.factors)) shape[mode] = 1;
  ModeGroups modes;
  for (const Group& group : groups) modes.push_back(group.modes);
  std::vector<double> cells(cell_count(shape));
  std::iota(cells.begin(), cells.end(), 0.0);
  std::vector<double> firsts(cells.size());
  symmetrize(runtime, cells.data(), shape, modes, false, firsts.data());
  if (firsts == cells) return {};
  std::map<double, size_t> columns;
  for (const double first : firsts) columns.emplace(first, columns.size());
  arma::mat basis(cells.size(), columns.size(), arma::fill::zeros);
  for (size_t cell = 0; cell < cells.size(); ++cell) basis.at(cell, columns[firsts[cell]]) = 1;
  return arma::normalise(basis);
}

void write_cell_variances(const Runtime& runtime, const SliceDesign& design, const arma::mat& root,
                          const CellList& cells, const Shape& wanted, arma::vec& variances) {
  const Pieces blocks{wanted.size(), kDesignRowsAtOnce};
  for (size_t block = 0; block < blocks.count(); ++block) {
    const size_t* cell = wanted.data() + blocks.begin(block);
    arma::mat rows(design.coefficients(), blocks.size(block), arma::fill::none);
    for (size_t j = 0; j < rows.n_cols; ++j) design.write_row(cells, cell[j], rows.colptr(j));
    const arma::vec found = arma::sum(arma::square(inner_products(runtime, rows, root)), 1);
    for (size_t j = 0; j < rows.n_cols; ++j) variances[cell[j]] = found[j];
  }
}

// The coefficients lie in the span of `basis`, unless that is empty.
SliceVariances slice_variances(Objective& objective, const SliceDesign& design,
                               const arma::mat& basis, const CellList& cells) {
  const Runtime& runtime = objective.working().runtime();
  std::vector<Shape> wanted(design.slices());
  for (size_t cell = 0; cell < cells.count; ++cell) {
    wanted[design.slice_of(cells, cell)].push_back(cell);
  }
  const auto infinite = [](size_t count) {
    return arma::vec(count, arma::fill::value(arma::datum::inf));
  };
  SliceVariances found{arma::vec(design.slices()), infinite(design.slices()),
                       infinite(design.slices()), infinite(cells.count)};
  for (size_t slice = 0; slice < design.slices(); ++slice) {
    arma::mat information = design.information(objective.slice_weights(design, slice));
    if (!basis.is_empty()) {
      information =
          arma::symmatl(inner_products(runtime, basis, multiply(runtime, information, basis)));
    }
    auto [root, undetermined] = invert(runtime, information);
    found.undetermined[slice] = static_cast<double>(undetermined.n_cols);
    if (undetermined.n_cols > 0) continue;
    found.trace[slice] = arma::accu(arma::square(root));
    found.squared_trace[slice] = arma::accu(arma::square(gram(runtime, strided(root))));
    if (!basis.is_empty()) root = multiply(runtime, basis, root);
    write_cell_variances(runtime, design, root, cells, wanted[slice], found.at_cells);
  }
  return found;
}

}  // namespace

arma::vec regress_slice(const Runtime& runtime, const SliceDesign& design, const arma::vec& weights,
                        const arma::vec& values) {
  const arma::vec products = design.project(weights % values);
  arma::vec coefficients;
  arma::vec leaks;
  if (design.coefficients() <= kMostDirectCoefficients) {
    const auto [root, undetermined] = invert(runtime, design.information(weights));
    coefficients = root * (root.t() * products);
    leaks = arma::sqrt(arma::sum(arma::square(undetermined), 1));
  } else {
    const LinearSystem normal{
        [&](const arma::vec& v) { return design.project(weights % design.expand(v)); },
        kNoInformation, kStepsPerCoefficient * design.coefficients()};
    coefficients = conjugate_gradients(normal, products).values;
    // Of arbitrary coefficients, a regression on their own cells recovers the determined ones.
    const arma::vec probe = pseudo_random_matrix(design.coefficients(), 1, 0);
    leaks = arma::abs(probe - conjugate_gradients(normal, normal.apply(probe)).values);
  }
  for (size_t j = 0; j < leaks.n_elem; ++j) {
    if (leaks[j] > kLeak) coefficients[j] = arma::datum::nan;
  }
  return coefficients;
}

SliceVariances row_variances(Objective& objective, const Model& model, size_t mode,
                             const CellList& cells) {
  const TensorSource& x = objective.working();
  const SliceDesign design(x.runtime(), x.shape(), RowBasis(x.runtime(), model, mode));
  return slice_variances(objective, design, {}, cells);
}

SliceVariances core_variances(Objective& objective, const Model& model, const Groups& groups,
                              const CellList& cells) {
  const TensorSource& x = objective.working();
  return slice_variances(objective, SliceDesign(x.runtime(), x.shape(), model.factors),
                         symmetric_basis(x.runtime(), model, groups), cells);
}

}  // namespace hooi
