#ifndef HOOI_TUCKER_SLICE_DESIGN_H
#define HOOI_TUCKER_SLICE_DESIGN_H

#include "tensor/model_cells.h"
#include "tucker/model.h"

namespace hooi {

// What the rows of one factor multiply, in coordinates that make it orthonormal.
struct RowBasis {
  RowBasis(const Runtime& runtime, const Model& model, size_t mode);

  // Factor rows from coefficients in these coordinates, which have one column per item.
  arma::mat to_rows(const arma::mat& coefficients) const;

  size_t mode;
  Factors others;
  // Makes the core's unfolding orthonormal, less the components that are only rounding.
  arma::mat whitener;
  DenseTensor core;
};

// A regression that each slice has for itself, with the rest of a model held fixed. All slices
// share the design matrix, which is a Kronecker product of orthonormal bases and is never formed.
class SliceDesign {
 public:
  // A slice for each item of the uncompressed modes, on its part of the core.
  SliceDesign(const Runtime& runtime, const Shape& shape, const Factors& factors);
  // A slice for each item of one mode, on its factor row.
  SliceDesign(const Runtime& runtime, const Shape& shape, const RowBasis& basis);

  size_t slices() const { return starts_.size(); }
  size_t cells_per_slice() const { return offsets_.size(); }
  size_t coefficients() const { return cell_count(ranks_); }

  // One slice of a tensor.
  template <class Cell>
  arma::vec gather(const Cell* cells, size_t slice) const {
    arma::vec values(offsets_.size(), arma::fill::none);
    for (size_t i = 0; i < offsets_.size(); ++i) values[i] = cells[starts_[slice] + offsets_[i]];
    return values;
  }
  size_t slice_of(const CellList& cells, size_t cell) const;
  // Writes the row of the design matrix for a cell.
  void write_row(const CellList& cells, size_t cell, double* row) const;

  // With D the design matrix: D coefficients, D' values, and D' diag(weights) D.
  arma::vec expand(const arma::vec& coefficients) const;
  arma::vec project(const arma::vec& values) const;
  arma::mat information(const arma::vec& weights) const;

  // The core that holds these coefficients, which have one column per slice.
  DenseTensor to_core(const arma::mat& coefficients) const;

 private:
  SliceDesign(const Runtime& runtime, const Shape& shape, const Shape& slice_modes, Factors bases);

  const Runtime& runtime_;
  Shape shape_;
  Shape slice_modes_;
  Shape other_modes_;
  Shape starts_;
  Shape offsets_;
  Factors bases_;
  Shape sizes_;
  Shape ranks_;
};

}  // namespace hooi

#endif
