#include "tensor/model_cells.h"

namespace hooi {
namespace {

// Sums out the modes below `modes`, last first. An uncompressed mode only picks a slab.
double sum_modes(const double* core, const Shape& strides, const Factors& factors,
                 const CellList& cells, size_t cell, size_t modes) {
  if (modes == 0) return *core;
  const size_t mode = modes - 1;
  const size_t index = cells.index(cell, mode);
  if (!factors[mode]) {
    return sum_modes(core + index * strides[mode], strides, factors, cells, cell, mode);
  }
  const arma::mat& u = *factors[mode];
  double sum = 0;
  for (size_t j = 0; j < u.n_cols; ++j) {
    const double* slab = core + j * strides[mode];
    sum +=
        u.at(index, j) * (mode == 0 ? *slab : sum_modes(slab, strides, factors, cells, cell, mode));
  }
  return sum;
}

}  // namespace

void model_at(const Runtime& runtime, const DenseView& core, const Factors& factors,
              const CellList& cells, double* values) {
  Shape strides;
  size_t terms = 1;
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    strides.push_back(split_at(core.shape, mode).left);
    if (factors[mode]) terms *= factors[mode]->n_cols;
  }
  const Pieces pieces{cells.count, ceil_div(size_t{1} << 18, terms)};
  parallel_for(runtime, {pieces.count(), static_cast<double>(cells.count * terms)},
               [&](size_t piece, size_t) {
                 for (size_t cell = pieces.begin(piece); cell < pieces.end(piece); ++cell) {
                   values[cell] = core.scale * sum_modes(core.data, strides, factors, cells, cell,
                                                         factors.size());
                 }
               });
}

}  // namespace hooi
