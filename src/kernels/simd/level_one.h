#ifndef HOOI_KERNELS_SIMD_LEVEL_ONE_H
#define HOOI_KERNELS_SIMD_LEVEL_ONE_H

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

// The sum of x y, or of (a x - y)^2.
template <bool Distance>
HOOI_INLINE double sum_terms(double a, const double* x, const double* y, size_t n) {
  constexpr size_t chains = 4;
  Doubles sums[chains] = {};
  size_t i = 0;
  for (; i + chains * kWidth <= n; i += chains * kWidth) {
    HOOI_UNROLL
    for (size_t chain = 0; chain < chains; ++chain) {
      const Doubles left = load(x + i + chain * kWidth);
      const Doubles right = load(y + i + chain * kWidth);
      sums[chain] += Distance ? (a * left - right) * (a * left - right) : left * right;
    }
  }
  for (; i + kWidth <= n; i += kWidth) {
    const Doubles left = load(x + i);
    const Doubles right = load(y + i);
    sums[0] += Distance ? (a * left - right) * (a * left - right) : left * right;
  }
  double sum = sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < n; ++i) sum += Distance ? (a * x[i] - y[i]) * (a * x[i] - y[i]) : x[i] * y[i];
  return sum;
}

HOOI_TARGET double dot(const double* x, const double* y, size_t n) {
  return sum_terms<false>(1, x, y, n);
}

HOOI_TARGET double squared_distance(double a, const double* x, const double* y, size_t n) {
  return sum_terms<true>(a, x, y, n);
}

HOOI_TARGET void add_scaled(double a, const double* x, double* y, size_t n) {
  size_t i = 0;
  for (; i + kWidth <= n; i += kWidth) store(y + i, load(y + i) + a * load(x + i));
  for (; i < n; ++i) y[i] += a * x[i];
}

}  // namespace
}  // namespace hooi

#endif
