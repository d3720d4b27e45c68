#ifndef HOOI_KERNELS_SIMD_PRODUCT_H
#define HOOI_KERNELS_SIMD_PRODUCT_H

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

// Streams that lie a multiple of this apart, as in images of 64 x 64, evict each other from the L1
// cache. A copy of them then nearly doubles the speed.
constexpr size_t kCacheWay = 512;
constexpr size_t kRowScalars = kManyRegisters ? 12 : 6;

// One band of x times `columns` columns of u. The last vector of a row overlaps the one before it
// rather than run past the end, and has a slot of its own in `sums`.
template <size_t Scalars>
HOOI_TARGET void multiply_band(const ProductBlock& band, const double* upcoming, bool add,
                               double* sums, size_t sums_stride) {
  if constexpr (Scalars > 1) {
    if (band.columns < Scalars) {
      return multiply_band<Scalars - 1>(band, upcoming, add, sums, sums_stride);
    }
  }
  constexpr size_t fetches = (2 * kWidth + kLineDoubles - 1) / kLineDoubles;
  const size_t last = band.rows - kWidth;
  const size_t stride = band.x_stride;
  const size_t depth = band.depth;
  const double* x = band.x;
  const Operand<double> u{band.u, band.u_stride, 1};
  size_t i = 0;
  for (; i < last; i += 2 * kWidth) {
    multiply_tile<double, 2, Scalars, fetches>(depth, {x + i, stride, std::min(kWidth, last - i)},
                                               u, {upcoming + i, stride, kLineDoubles}, add,
                                               sums + i, sums_stride);
  }
  if (i < last + kWidth) {
    multiply_tile<double, 1, Scalars, 1>(depth, {x + last, stride, 0}, u,
                                         {upcoming + last, stride, 0}, add, sums + i, sums_stride);
  }
}

HOOI_INLINE const double* copy_band(const ProductBlock& block, const ProductBlock& band,
                                    double* copy, size_t stride) {
  for (size_t k = 0; k < band.depth; ++k) {
    std::memcpy(copy + k * stride, band.x + k * block.x_stride, block.rows * sizeof(double));
  }
  return copy;
}

// Vectors run along the rows of x.
HOOI_TARGET void multiply_rows(const ProductBlock& block, double* sums) {
  // The extra vector keeps columns of 512 rows off each other's cache sets.
  const size_t sums_stride = (block.rows + kWidth - 1) / kWidth * kWidth + kWidth;
  const size_t groups = (block.columns + kRowScalars - 1) / kRowScalars;
  const size_t group_size = (block.columns + groups - 1) / groups;
  const size_t bands = (block.depth + kStreams - 1) / kStreams;
  const size_t band_depth = (block.depth + bands - 1) / bands;
  ProductBlock band = block;
  for (size_t slab = 0; slab < block.slabs; ++slab) {
    const double* x = block.x + slab * block.x_slab_stride;
    const double* next_slab = slab + 1 < block.slabs ? x + block.x_slab_stride : x;
    for (size_t k = 0; k < block.depth; k += band_depth) {
      band.x = x + k * block.x_stride;
      band.depth = std::min(band_depth, block.depth - k);
      const size_t next = std::min(k + band_depth, block.depth - band.depth);
      const double* upcoming = next > k ? x + next * block.x_stride : next_slab;
      if (block.x_stride % kCacheWay == 0) {
        band.x = upcoming = copy_band(block, band, sums + block.columns * sums_stride, sums_stride);
        band.x_stride = sums_stride;
      }
      for (size_t j = 0; j < block.columns; j += group_size) {
        band.u = block.u + k * block.u_stride + j;
        band.columns = std::min(group_size, block.columns - j);
        multiply_band<kRowScalars>(band, upcoming, k > 0, sums + j * sums_stride, sums_stride);
      }
    }
    for (size_t j = 0; j < block.columns; ++j) {
      double* y = block.y + slab * block.y_slab_stride + j * block.y_stride;
      for (size_t i = 0; i < block.rows; i += kWidth) {
        store(y + std::min(i, block.rows - kWidth), load(sums + j * sums_stride + i));
      }
    }
  }
}

// Evenly spaced fibres of x, and where their products go.
struct FibreRun {
  const double* x;
  size_t x_gap;
  double* y;
  size_t y_gap;
  size_t count;
};

template <size_t Vectors, size_t Fibres>
HOOI_INLINE void multiply_fibre_tiles(const ProductBlock& block, size_t column, FibreRun& run) {
  constexpr size_t span = Vectors * kWidth;
  const size_t columns = std::min(span, block.columns - column);
  const size_t y_stride = block.y_stride;
  double sums[Fibres * span];
  for (; run.count >= Fibres; run.count -= Fibres) {
    // Adjacent fibres are one run of memory, so fetch those of a later tile in order.
    const bool fetch = run.x_gap == block.depth && run.count >= 3 * Fibres;
    const Operand<double> upcoming{run.x + (fetch ? 2 * Fibres * run.x_gap : 0), fetch ? Fibres : 0,
                                   0};
    multiply_tile<double, Vectors, Fibres, 1>(
        block.depth, {block.u + column, block.u_stride, kWidth}, {run.x, block.x_stride, run.x_gap},
        upcoming, false, sums, span);
    double* y = run.y + column * y_stride;
    for (size_t j = 0; j < columns; ++j) {
      HOOI_UNROLL
      for (size_t f = 0; f < Fibres; ++f) y[f * run.y_gap + j * y_stride] = sums[f * span + j];
    }
    run.x += Fibres * run.x_gap;
    run.y += Fibres * run.y_gap;
  }
}

template <size_t Vectors>
HOOI_TARGET void multiply_fibre_run(const ProductBlock& block, size_t column, FibreRun run) {
  if constexpr (Vectors > 1) {
    if (block.columns - column <= (Vectors - 1) * kWidth) {
      return multiply_fibre_run<Vectors - 1>(block, column, run);
    }
  }
  // As many fibres as leave their sums in registers.
  constexpr size_t fibres = (kManyRegisters || Vectors == 1) ? 8 : 4;
  multiply_fibre_tiles<Vectors, fibres>(block, column, run);
  multiply_fibre_tiles<Vectors, 1>(block, column, run);
}

// With too few rows to fill a vector, vectors run along the columns of u instead.
HOOI_TARGET void multiply_fibres(const ProductBlock& block) {
  constexpr size_t vectors = 3;
  for (size_t column = 0; column < block.columns; column += vectors * kWidth) {
    for (size_t i = 0; i < block.rows; ++i) {
      multiply_fibre_run<vectors>(
          block, column,
          {block.x + i, block.x_slab_stride, block.y + i, block.y_slab_stride, block.slabs});
    }
  }
}

HOOI_TARGET void multiply_block(const ProductBlock& block, double* scratch) {
  if (block.rows >= kWidth) return multiply_rows(block, scratch);
  multiply_fibres(block);
}

}  // namespace
}  // namespace hooi

#endif
