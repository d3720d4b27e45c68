#ifndef HOOI_KERNELS_SIMD_DESCENT_H
#define HOOI_KERNELS_SIMD_DESCENT_H

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

// Each column waits for the one before it, so only more rows can keep the arithmetic busy.
constexpr size_t kDescentVectors = std::min<size_t>(8, kDescentRows / kWidth);

HOOI_INLINE Doubles positive_lanes(Doubles value) {
  using Mask = decltype(value > Doubles{});
  return (Doubles)((Mask)value & (value > Doubles{}));
}

HOOI_TARGET double descend(const RowDescent& given) {
  const RowDescent descent = given;
  Doubles gain{};
  for (size_t first = 0; first < kDescentRows; first += kDescentVectors * kWidth) {
    for (size_t j = 0; j < descent.rank; ++j) {
      double pulled[kDescentVectors * kWidth];
      multiply_tile<double, kDescentVectors, 1, 0>(
          descent.rank, {descent.rows + first, kDescentRows, kWidth},
          {descent.pulls + j * descent.rank, 1, 0}, {}, false, pulled, 0);
      Doubles squares{};
      HOOI_UNROLL
      for (size_t i = 0; i < kDescentVectors; ++i) {
        const size_t place = j * kDescentRows + first + i * kWidth;
        const Doubles next =
            positive_lanes(load(descent.targets + place) + load(pulled + i * kWidth));
        const Doubles change = next - load(descent.rows + place);
        squares += change * change;
        store(descent.rows + place, next);
      }
      gain += descent.curvatures[j] * squares;
    }
  }
  return sum_lanes(gain);
}

}  // namespace
}  // namespace hooi

#endif
