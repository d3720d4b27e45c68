// Eigenpairs of a tridiagonal matrix, one to a lane.
#ifndef HOOI_KERNELS_SIMD_EIGEN_H
#define HOOI_KERNELS_SIMD_EIGEN_H

#include <cstdint>

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

using Bits = VectorOf<std::uint64_t, kWidth>::type;

HOOI_INLINE Bits bits_of(Doubles value) { return reinterpret_cast<Bits>(value); }

HOOI_INLINE Doubles magnitude(Doubles value) {
  return reinterpret_cast<Doubles>(bits_of(value) << 1 >> 1);
}

// The leading minors of T - shift I change sign once for each eigenvalue below the shift. Unlike
// their ratios they need no division, but must be kept in range.
struct SturmSequence {
  Doubles shift, minor, before;
  Bits changes;

  HOOI_INLINE void advance(double diagonal, double squared_off_diagonal) {
    const Doubles next = (diagonal - shift) * minor - squared_off_diagonal * before;
    changes += (bits_of(next) ^ bits_of(minor)) >> 63;
    before = minor;
    minor = next;
  }

  HOOI_INLINE void rescale() {
    constexpr std::uint64_t exponent = std::uint64_t{0x7FF} << 52;
    constexpr std::uint64_t twice_bias = std::uint64_t{0x7FE} << 52;
    const Bits size = bits_of(magnitude(minor) + magnitude(before)) & exponent;
    const auto to_unit = reinterpret_cast<Doubles>(twice_bias - size);
    minor *= to_unit;
    before *= to_unit;
  }
};

// A step shrinks the minors by at most the least squared entry, so this many cannot underflow.
constexpr size_t kStepsInRange = 6;
// The 53 bits of a double, and two more.
constexpr int kBisections = 55;
constexpr size_t kBisectedVectors = std::min<size_t>(4, kPanelColumns / kWidth);

template <size_t Vectors>
HOOI_TARGET void bisect_band(const Tridiagonal& t, size_t first, size_t count, double* values) {
  if constexpr (Vectors > 1) {
    if (count <= (Vectors - 1) * kWidth) return bisect_band<Vectors - 1>(t, first, count, values);
  }
  Doubles middle[Vectors] = {};
  Bits smaller[Vectors] = {};  // Eigenvalues below the wanted one.
  for (size_t i = 0; i < Vectors * kWidth; ++i) {
    smaller[i / kWidth][i % kWidth] = t.size - 1 - std::min(first + i, t.size - 1);
  }
  double reach = 0.5;
  for (int bit = 0; bit < kBisections; ++bit, reach /= 2) {
    SturmSequence sturm[Vectors];
    HOOI_UNROLL
    for (size_t c = 0; c < Vectors; ++c) sturm[c] = {middle[c], Doubles{} + 1, Doubles{}, Bits{}};
    double square = 0;
    for (size_t begin = 0; begin < t.size; begin += kStepsInRange) {
      const size_t end = std::min(begin + kStepsInRange, t.size);
      for (size_t i = begin; i < end; ++i) {
        HOOI_UNROLL
        for (size_t c = 0; c < Vectors; ++c) sturm[c].advance(t.diagonal[i], square);
        square = t.squares[i];
      }
      HOOI_UNROLL
      for (size_t c = 0; c < Vectors; ++c) sturm[c].rescale();
    }
    HOOI_UNROLL
    for (size_t c = 0; c < Vectors; ++c) {
      middle[c] = sturm[c].changes > smaller[c] ? middle[c] - reach : middle[c] + reach;
    }
  }
  for (size_t i = 0; i < std::min(Vectors * kWidth, count); ++i) {
    values[i] = middle[i / kWidth][i % kWidth];
  }
}

HOOI_TARGET void bisect(const Tridiagonal& t, size_t first, size_t count, double* values) {
  for (size_t done = 0; done < count; done += kBisectedVectors * kWidth) {
    bisect_band<kBisectedVectors>(t, first + done, count - done, values + done);
  }
}

// A change far below rounding, which keeps a ratio finite.
HOOI_INLINE Doubles away_from_zero(Doubles pivot) {
  constexpr double least_pivot = 1e-30;
  return magnitude(pivot) < least_pivot ? Doubles{} + least_pivot : pivot;
}

// The tail of an eigenvector soon gets subnormal, which is slow.
HOOI_INLINE Doubles without_tiny(Doubles entry) {
  constexpr double least_entry = 1e-100;
  return magnitude(entry) < least_entry ? Doubles{} : entry;
}

// Eliminates from both ends, and solves outwards from the row at which the two leave the smallest
// pivot: a twisted factorisation.
HOOI_TARGET void twist(const Tridiagonal& t, const double* values, size_t count, double* scratch,
                       double* rows) {
  const size_t n = t.size;
  double* down = scratch;
  double* up = scratch + n * kWidth;
  for (size_t first = 0; first < count; first += kWidth) {
    Doubles shift{};
    for (size_t j = 0; j < kWidth; ++j) shift[j] = values[std::min(first + j, count - 1)];
    Doubles from_above{};
    Doubles from_below{};
    for (size_t i = 0, j = n - 1; i + 1 < n; ++i, --j) {
      const Doubles lower = -t.off_diagonal[i] / away_from_zero(t.diagonal[i] - shift + from_above);
      const Doubles upper =
          -t.off_diagonal[j - 1] / away_from_zero(t.diagonal[j] - shift + from_below);
      from_above = lower * t.off_diagonal[i];
      from_below = upper * t.off_diagonal[j - 1];
      store(down + i * kWidth, lower);
      store(up + (j - 1) * kWidth, upper);
    }
    Doubles least = magnitude(t.diagonal[n - 1] - shift + from_above);
    Doubles twisted = Doubles{} + static_cast<double>(n - 1);
    from_above = Doubles{};
    for (size_t i = 0; i + 1 < n; ++i) {
      const Doubles pivot =
          magnitude(t.diagonal[i] - shift + from_above + load(up + i * kWidth) * t.off_diagonal[i]);
      twisted = pivot < least ? Doubles{} + static_cast<double>(i) : twisted;
      least = pivot < least ? pivot : least;
      from_above = load(down + i * kWidth) * t.off_diagonal[i];
    }
    Doubles entry{};
    for (size_t i = n; i-- > 0;) {
      if (i + 1 < n) entry = without_tiny(entry * load(down + i * kWidth));
      entry = twisted == static_cast<double>(i) ? Doubles{} + 1 : entry;
      store(rows + i * kPanelColumns + first, entry);
    }
    for (size_t i = 1; i < n; ++i) {
      double* row = rows + i * kPanelColumns + first;
      entry = twisted < static_cast<double>(i) ? without_tiny(entry * load(up + (i - 1) * kWidth))
                                               : load(row);
      store(row, entry);
    }
  }
}

}  // namespace
}  // namespace hooi

#endif
