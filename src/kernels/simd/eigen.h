#ifndef HOOI_KERNELS_SIMD_EIGEN_H
#define HOOI_KERNELS_SIMD_EIGEN_H

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

HOOI_TARGET void reflect(const ReflectionStep& given) {
  constexpr size_t together = kManyRegisters ? 8 : 4;
  const ReflectionStep step = given;  // A local copy cannot alias the stores below.
  for (size_t i = step.begin; i < step.size; i += kWidth) store(step.product + i, Doubles{});
  for (size_t first = step.begin; first < step.size; first += together) {
    double v[together], w[together], next[together];
    HOOI_UNROLL
    for (size_t j = 0; j < together; ++j) {
      v[j] = step.v[first + j];
      w[j] = step.w[first + j];
      next[j] = step.next[first + j];
    }
    for (size_t i = step.begin; i < step.size; i += kWidth) {
      const Doubles v_rows = load(step.v + i);
      const Doubles w_rows = load(step.w + i);
      Doubles sum = load(step.product + i);
      HOOI_UNROLL
      for (size_t j = 0; j < together; ++j) {
        double* cells = step.a + (first + j) * step.stride + i;
        const Doubles updated = load(cells) - v_rows * w[j] - w_rows * v[j];
        store(cells, updated);
        sum += updated * next[j];
      }
      store(step.product + i, sum);
    }
  }
}

// Each lane bisects for one eigenvalue by Sturm counts. A zero pivot becomes an infinite one at
// the next step, which IEEE arithmetic counts correctly.
HOOI_TARGET void bisect(const double* diagonal, const double* squared_off_diagonal, size_t n,
                        size_t count, double* values) {
  using Counts = decltype(Doubles{} < Doubles{});
  constexpr size_t chains = 2;
  for (size_t first = 0; first < count; first += chains * kWidth) {
    Doubles middle[chains] = {};
    Counts smaller[chains] = {};  // Eigenvalues below the wanted one.
    for (size_t i = 0; i < chains * kWidth; ++i) {
      smaller[i / kWidth][i % kWidth] = static_cast<int>(n - 1 - std::min(first + i, n - 1));
    }
    double reach = 1;
    for (int bit = 0; bit < 55; ++bit, reach /= 2) {
      Doubles pivot[chains];
      Counts spare[chains];
      HOOI_UNROLL
      for (size_t c = 0; c < chains; ++c) {
        pivot[c] = diagonal[0] - middle[c];
        spare[c] = smaller[c] + (pivot[c] < 0.0);  // A true comparison is -1.
      }
      for (size_t i = 1; i < n; ++i) {
        HOOI_UNROLL
        for (size_t c = 0; c < chains; ++c) {
          pivot[c] = (diagonal[i] - middle[c]) - squared_off_diagonal[i - 1] / pivot[c];
          spare[c] += pivot[c] < 0.0;
        }
      }
      HOOI_UNROLL
      for (size_t c = 0; c < chains; ++c) {
        middle[c] = spare[c] < 0 ? middle[c] - reach : middle[c] + reach;
      }
    }
    for (size_t i = 0; i < chains * kWidth && first + i < count; ++i) {
      values[first + i] = middle[i / kWidth][i % kWidth];
    }
  }
}

}  // namespace
}  // namespace hooi

#endif
