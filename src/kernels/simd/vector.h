// The headers of this folder are compiled once for each target_*.cpp, which defines HOOI_TARGET,
// HOOI_VECTOR_BYTES and HOOI_VECTOR_REGISTERS. Everything in them has internal linkage, so that
// the linker cannot hand one target's code to another.
#ifndef HOOI_KERNELS_SIMD_VECTOR_H
#define HOOI_KERNELS_SIMD_VECTOR_H

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "kernels/kernel_table.h"

#define HOOI_INLINE HOOI_TARGET inline __attribute__((always_inline))
#define HOOI_UNROLL _Pragma("GCC unroll 16")

namespace hooi {
namespace {

using std::size_t;

template <class T, size_t Lanes>
struct VectorOf {
  typedef T type __attribute__((vector_size(Lanes * sizeof(T))));
};

template <class T>
constexpr size_t kLanes = HOOI_VECTOR_BYTES / sizeof(T);
template <class T>
using Vector = typename VectorOf<T, kLanes<T>>::type;

using Doubles = Vector<double>;
constexpr size_t kWidth = kLanes<double>;
constexpr size_t kLineDoubles = 8;
constexpr bool kManyRegisters = HOOI_VECTOR_REGISTERS >= 32;

template <class T>
HOOI_INLINE Vector<T> load(const T* from) {
  Vector<T> value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
HOOI_INLINE void store(T* to, Vector<T> value) {
  __builtin_memcpy(to, &value, sizeof value);
}

HOOI_INLINE double sum_lanes(Doubles value) {
  double sum = 0;
  HOOI_UNROLL
  for (size_t lane = 0; lane < kWidth; ++lane) sum += value[lane];
  return sum;
}

// Entry (k, i) of an operand lies at data[k * step + i * gap].
template <class T>
struct Operand {
  const T* data;
  size_t step;
  size_t gap;
};

// The register tile under every product: `Vectors` vectors of a times `Scalars` scalars of b,
// summed over `depth`. Each step also asks for `Fetches` cache lines of `upcoming`.
template <class T, size_t Vectors, size_t Scalars, size_t Fetches>
HOOI_INLINE void multiply_tile(size_t depth, Operand<T> a, Operand<T> b, Operand<double> upcoming,
                               bool add, T* c, size_t c_stride) {
  Vector<T> sums[Scalars][Vectors];
  HOOI_UNROLL
  for (size_t j = 0; j < Scalars; ++j) {
    HOOI_UNROLL
    for (size_t i = 0; i < Vectors; ++i) sums[j][i] = Vector<T>{};
  }
  for (size_t k = 0; k < depth; ++k) {
    Vector<T> column[Vectors];
    HOOI_UNROLL
    for (size_t i = 0; i < Vectors; ++i) column[i] = load(a.data + k * a.step + i * a.gap);
    HOOI_UNROLL
    for (size_t i = 0; i != Fetches; ++i) {
      __builtin_prefetch(upcoming.data + k * upcoming.step + i * upcoming.gap, 0, 2);
    }
    HOOI_UNROLL
    for (size_t j = 0; j < Scalars; ++j) {
      const T scalar = b.data[k * b.step + j * b.gap];
      HOOI_UNROLL
      for (size_t i = 0; i < Vectors; ++i) sums[j][i] += column[i] * scalar;
    }
  }
  HOOI_UNROLL
  for (size_t j = 0; j < Scalars; ++j) {
    HOOI_UNROLL
    for (size_t i = 0; i < Vectors; ++i) {
      T* to = c + j * c_stride + i * kLanes<T>;
      store(to, add ? load(to) + sums[j][i] : sums[j][i]);
    }
  }
}

}  // namespace
}  // namespace hooi

#endif
