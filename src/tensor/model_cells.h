#ifndef HOOI_TENSOR_MODEL_CELLS_H
#define HOOI_TENSOR_MODEL_CELLS_H

#include "tensor/factor.h"

namespace hooi {

// A column-major matrix of cell indices, one row per cell, counted from 1 as in R.
struct CellList {
  const int* indices;
  size_t count;

  size_t index(size_t cell, size_t mode) const {
    return static_cast<size_t>(indices[mode * count + cell] - 1);
  }
};

// Writes the value of a Tucker model at each of the cells.
void model_at(const Runtime& runtime, const DenseView& core, const Factors& factors,
              const CellList& cells, double* values);

struct SplitDistance {
  double at_cells;
  double elsewhere;
};

// The squared distance from a model with orthonormal factors to the tensor that has scale * values
// at these cells and zeros elsewhere. The second part is a difference, in extended precision.
SplitDistance sparse_distance(const Runtime& runtime, const DenseView& core, const Factors& factors,
                              const CellList& cells, const double* values, double scale);

}  // namespace hooi

#endif
