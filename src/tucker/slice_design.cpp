#include "tucker/slice_design.h"

#include "linalg/subspace.h"
#include "tensor/product_chain.h"

namespace hooi {
namespace {

// A coefficient that has less than this share in a factor's column leaves that column alone.
constexpr double kNoShare = 1e-8;

// A cell's place among the positions_along() these modes.
size_t place_along(const Shape& shape, const Shape& modes, const CellList& cells, size_t cell) {
  size_t place = 0;
  for (size_t k = modes.size(); k-- > 0;)
    place = place * shape[modes[k]] + cells.index(cell, modes[k]);
  return place;
}

Factors present_factors(Factors factors) {
  factors.erase(std::remove_if(factors.begin(), factors.end(), [](const Factor& u) { return !u; }),
                factors.end());
  // With no compressed mode, a slice is one cell and its own coefficient.
  if (factors.empty()) factors.emplace_back(arma::mat(1, 1, arma::fill::ones));
  return factors;
}

Factor row_design(const Runtime& runtime, const RowBasis& basis) {
  DenseTensor cells(expanded_shape(basis.core.shape(), basis.others));
  hooi::expand(runtime, basis.core.view(), basis.others, cells.data());
  return Factor(
      gather_columns(cells.view().unfolding(basis.mode).transposed(), 0, basis.whitener.n_cols));
}

// Column a + rank * b is the product of columns a and b.
arma::mat column_products(const arma::mat& u) {
  arma::mat products(u.n_rows, u.n_cols * u.n_cols, arma::fill::none);
  for (size_t j = 0; j < products.n_cols; ++j) {
    products.col(j) = u.col(j % u.n_cols) % u.col(j / u.n_cols);
  }
  return products;
}

}  // namespace

RowBasis::RowBasis(const Runtime& runtime, const Model& model, size_t mode)
    : mode(mode),
      others(without(model.factors, mode)),
      whitener(core_whitener(runtime, model, mode)) {
  size_t real = 1;
  while (real < whitener.n_cols && !whitener.col(real).is_zero()) ++real;
  whitener.resize(whitener.n_rows, real);
  core = contract(runtime, model.core.view(), mode, strided(whitener));
}

arma::mat RowBasis::to_rows(const arma::mat& coefficients) const {
  arma::mat rows(coefficients.n_cols, whitener.n_rows, arma::fill::zeros);
  for (size_t j = 0; j < whitener.n_cols; ++j) {
    const double least = kNoShare * arma::abs(whitener.col(j)).max();
    for (size_t k = 0; k < whitener.n_rows; ++k) {
      const bool has_share = std::abs(whitener.at(k, j)) > least;
      for (size_t item = 0; item < rows.n_rows; ++item) {
        const double coefficient = coefficients.at(j, item);
        if (has_share || !std::isnan(coefficient))
          rows.at(item, k) += whitener.at(k, j) * coefficient;
      }
    }
  }
  return rows;
}

SliceDesign::SliceDesign(const Runtime& runtime, const Shape& shape, const Shape& slice_modes,
                         Factors bases)
    : runtime_(runtime), shape_(shape), slice_modes_(slice_modes), bases_(std::move(bases)) {
  for (size_t mode = 0; mode < shape.size(); ++mode) {
    if (std::count(slice_modes.begin(), slice_modes.end(), mode) == 0) other_modes_.push_back(mode);
  }
  starts_ = positions_along(shape, slice_modes_);
  offsets_ = positions_along(shape, other_modes_);
  for (const Factor& basis : bases_) {
    sizes_.push_back(basis->n_rows);
    ranks_.push_back(basis->n_cols);
  }
}

SliceDesign::SliceDesign(const Runtime& runtime, const Shape& shape, const Factors& factors)
    : SliceDesign(runtime, shape, kept_modes(factors), present_factors(factors)) {}

SliceDesign::SliceDesign(const Runtime& runtime, const Shape& shape, const RowBasis& basis)
    : SliceDesign(runtime, shape, {basis.mode}, {row_design(runtime, basis)}) {}

size_t SliceDesign::slice_of(const CellList& cells, size_t cell) const {
  return place_along(shape_, slice_modes_, cells, cell);
}

void SliceDesign::write_row(const CellList& cells, size_t cell, double* row) const {
  size_t place = place_along(shape_, other_modes_, cells, cell);
  size_t length = 1;
  row[0] = 1;
  for (const Factor& basis : bases_) {
    const size_t item = place % basis->n_rows;
    place /= basis->n_rows;
    for (size_t j = basis->n_cols; j-- > 0;) {
      for (size_t i = 0; i < length; ++i) row[j * length + i] = row[i] * basis->at(item, j);
    }
    length *= basis->n_cols;
  }
}

arma::vec SliceDesign::expand(const arma::vec& coefficients) const {
  arma::vec values(cells_per_slice(), arma::fill::none);
  hooi::expand(runtime_, {coefficients.memptr(), ranks_}, bases_, values.memptr());
  return values;
}

arma::vec SliceDesign::project(const arma::vec& values) const {
  ProductChain chain(runtime_);
  return {chain.project({values.memptr(), sizes_}, bases_).data, coefficients()};
}

arma::mat SliceDesign::information(const arma::vec& weights) const {
  if (bases_.size() == 1) {
    const arma::mat weighted = bases_.front()->each_col() % arma::sqrt(weights);
    return gram(runtime_, strided(weighted).transposed());
  }
  // Projected on the products of pairs of columns, the weights give every entry, in another order.
  Factors pairs;
  Shape places{0};
  const size_t size = coefficients();
  size_t stride = 1;
  for (const Factor& basis : bases_) {
    pairs.emplace_back(column_products(*basis));
    const size_t length = places.size();
    const size_t rank = basis->n_cols;
    for (size_t j = 1; j < rank * rank; ++j) {
      const size_t shift = stride * (j % rank + size * (j / rank));
      for (size_t i = 0; i < length; ++i) places.push_back(places[i] + shift);
    }
    stride *= rank;
  }
  ProductChain chain(runtime_);
  const double* entries = chain.project({weights.memptr(), sizes_}, pairs).data;
  arma::mat result(size, size, arma::fill::none);
  for (const size_t place : places) result[place] = *entries++;
  return result;
}

DenseTensor SliceDesign::to_core(const arma::mat& coefficients) const {
  Shape shape = shape_;
  for (size_t k = 0; k < other_modes_.size(); ++k) shape[other_modes_[k]] = ranks_[k];
  DenseTensor core(shape);
  const Shape offsets = positions_along(shape, other_modes_);
  const double* next = coefficients.memptr();
  for (const size_t start : positions_along(shape, slice_modes_)) {
    for (const size_t offset : offsets) core.data()[start + offset] = *next++;
  }
  return core;
}

}  // namespace hooi
