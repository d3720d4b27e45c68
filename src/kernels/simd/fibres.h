#ifndef HOOI_KERNELS_SIMD_FIBRES_H
#define HOOI_KERNELS_SIMD_FIBRES_H

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

// Enough entries for a row to come from memory while they are summed.
constexpr size_t kEntriesAhead = 16;
constexpr size_t kFibreVectors = 8;

// The `Vectors` vectors from `first` on, or as many as the rows have.
template <size_t Vectors>
HOOI_TARGET void sum_fibre_band(const FibreSums& given, size_t first) {
  if constexpr (Vectors > 1) {
    if (given.width - first < Vectors * kWidth) return sum_fibre_band<Vectors - 1>(given, first);
  }
  const FibreSums run = given;  // A local copy cannot alias the stores below.
  const double* rows = run.rows + first;
  for (size_t fibre = 0; fibre < run.fibres; ++fibre) {
    Doubles sums[Vectors] = {};
    for (size_t entry = run.starts[fibre]; entry < run.starts[fibre + 1]; ++entry) {
      const double* row = rows + run.index[entry] * run.width;
      const double* ahead =
          rows + run.index[std::min(entry + kEntriesAhead, run.entries - 1)] * run.width;
      double weight = run.values == nullptr ? 1 : run.values[entry];
      if (run.row_weights != nullptr) weight *= run.row_weights[run.index[entry]];
      HOOI_UNROLL
      for (size_t i = 0; i < Vectors; ++i) {
        if (i * kWidth % kLineDoubles == 0) __builtin_prefetch(ahead + i * kWidth);
        sums[i] += weight * load(row + i * kWidth);
      }
    }
    HOOI_UNROLL
    for (size_t i = 0; i < Vectors; ++i) {
      store(run.sums + fibre * run.width + first + i * kWidth, sums[i]);
    }
  }
}

HOOI_TARGET void sum_fibres(const FibreSums& fibres) {
  for (size_t first = 0; first < fibres.width; first += kFibreVectors * kWidth) {
    sum_fibre_band<kFibreVectors>(fibres, first);
  }
}

constexpr size_t kSmallVectors = kManyRegisters ? 4 : 2;
constexpr size_t kSmallScalars = 6;
// A band of a that is this deep stays in the L1 cache while the columns of b pass.
constexpr size_t kSmallDepth = 96;

// The columns from `column` on, in the band of rows that starts at `row`.
template <size_t Vectors, size_t Scalars>
HOOI_TARGET void multiply_small_band(const SmallProduct& p, size_t row, size_t column) {
  if constexpr (Vectors > 1 && Scalars == kSmallScalars) {
    if (p.rows - row < Vectors * kWidth) {
      return multiply_small_band<Vectors - 1, Scalars>(p, row, column);
    }
  }
  for (; column + Scalars <= p.columns; column += Scalars) {
    multiply_tile<double, Vectors, Scalars, 0>(p.depth, {p.a + row, p.rows, kWidth},
                                               {p.b + column * p.b_gap, p.b_step, p.b_gap}, {},
                                               p.add, p.c + column * p.rows + row, p.rows);
  }
  if constexpr (Scalars > 1) {
    if (column < p.columns) multiply_small_band<Vectors, Scalars / 2>(p, row, column);
  }
}

HOOI_TARGET void small_product(const SmallProduct& product) {
  SmallProduct part = product;
  for (size_t k = 0; k < product.depth; k += kSmallDepth) {
    part.depth = std::min(kSmallDepth, product.depth - k);
    part.a = product.a + k * product.rows;
    part.b = product.b + k * product.b_step;
    part.add = product.add || k > 0;
    for (size_t row = 0; row < product.rows; row += kSmallVectors * kWidth) {
      multiply_small_band<kSmallVectors, kSmallScalars>(part, row, 0);
    }
  }
}

}  // namespace
}  // namespace hooi

#endif
