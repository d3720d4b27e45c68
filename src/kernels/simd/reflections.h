#ifndef HOOI_KERNELS_SIMD_REFLECTIONS_H
#define HOOI_KERNELS_SIMD_REFLECTIONS_H

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

// Each entry below the diagonal tile of a column also stands for its mirror image.
HOOI_TARGET void reflect(const ReflectionStep& given) {
  constexpr size_t together = kManyRegisters ? 4 : 2;
  const ReflectionStep step = given;  // A local copy cannot alias the stores below.
  for (size_t i = step.begin; i < step.size; i += kWidth) store(step.product + i, Doubles{});
  for (size_t first = step.begin; first < step.size; first += together) {
    double v[together], w[together], next[together];
    Doubles mirrored[together] = {};
    HOOI_UNROLL
    for (size_t j = 0; j < together; ++j) {
      v[j] = step.v[first + j];
      w[j] = step.w[first + j];
      next[j] = step.next[first + j];
    }
    const size_t tile = first / kWidth * kWidth;
    Doubles next_rows{};
    for (size_t i = tile; i < step.size; next_rows = load(step.next + (i += kWidth))) {
      const Doubles v_rows = load(step.v + i);
      const Doubles w_rows = load(step.w + i);
      Doubles sum = load(step.product + i);
      HOOI_UNROLL
      for (size_t j = 0; j < together; ++j) {
        double* cells = step.a + (first + j) * step.stride + i;
        const Doubles updated = load(cells) - v_rows * w[j] - w_rows * v[j];
        store(cells, updated);
        sum += updated * next[j];
        mirrored[j] += updated * next_rows;
      }
      store(step.product + i, sum);
    }
    HOOI_UNROLL
    for (size_t j = 0; j < together; ++j) step.mirrored[first + j] = sum_lanes(mirrored[j]);
  }
  for (size_t i = step.begin; i < step.size; i += kWidth) {
    store(step.product + i, load(step.product + i) + load(step.mirrored + i));
  }
}

constexpr size_t kReflectedVectors = std::min<size_t>(4, kPanelColumns / kWidth);

// One pass over the rows applies a reflector, and sums the rows against the one before it.
template <size_t Vectors>
HOOI_TARGET void reflect_band(const ReflectedPanel& given, size_t first) {
  if constexpr (Vectors > 1) {
    if (given.columns - first <= (Vectors - 1) * kWidth) {
      return reflect_band<Vectors - 1>(given, first);
    }
  }
  const ReflectedPanel panel = given;
  Doubles along[Vectors] = {};
  for (size_t step = panel.size; step-- > 0;) {
    const double* reflector = panel.reflectors + step * panel.stride;
    const double* earlier = step > 0 ? reflector - panel.stride : reflector;
    Doubles sums[Vectors] = {};
    for (size_t i = step; i < panel.size; ++i) {
      double* row = panel.rows + i * kPanelColumns + first;
      const double entry = reflector[i];
      const double earlier_entry = earlier[i];
      HOOI_UNROLL
      for (size_t j = 0; j < Vectors; ++j) {
        const Doubles updated = load(row + j * kWidth) - along[j] * entry;
        store(row + j * kWidth, updated);
        sums[j] += updated * earlier_entry;
      }
    }
    HOOI_UNROLL
    for (size_t j = 0; j < Vectors; ++j) along[j] = sums[j];
  }
}

HOOI_TARGET void reflect_panel(const ReflectedPanel& panel) {
  for (size_t first = 0; first < panel.columns; first += kReflectedVectors * kWidth) {
    reflect_band<kReflectedVectors>(panel, first);
  }
}

}  // namespace
}  // namespace hooi

#endif
