#ifndef HOOI_KERNELS_SIMD_CROSS_H
#define HOOI_KERNELS_SIMD_CROSS_H

#include <type_traits>

#include "kernels/simd/vector.h"

namespace hooi {
namespace {

// One extra column keeps the panels off each other's cache sets.
template <class T>
constexpr size_t kPanelSize = (kPackDepth + 1) * kLanes<T>;

// Products of smaller floats would be subnormal, which is many times slower on some CPUs.
template <class T>
HOOI_INLINE Vector<T> flush_tiny(Vector<T> value) {
  if constexpr (std::is_same_v<T, float>) {
    const auto keep = (value > 1e-18F) | (value < -1e-18F);
    return reinterpret_cast<Vector<T>>(reinterpret_cast<decltype(keep)>(value) & keep);
  }
  return value;
}

template <class T>
HOOI_TARGET void pack_panels(const PackSource& source, T* panels) {
  constexpr size_t lanes = kLanes<T>;
  using Wide = typename VectorOf<double, lanes>::type;
  const size_t rows = source.rows;
  const size_t depth = source.depth;
  const double scale = source.scale;
  const size_t copied = source.rows_adjacent ? rows / lanes * lanes : 0;
  for (size_t k = 0; k < depth && copied > 0; ++k) {
    const double* column = source.data + source.row_offsets[0] + source.column_offsets[k];
    for (size_t i = 0; i < copied; i += lanes) {
      Wide cells;
      __builtin_memcpy(&cells, column + i, sizeof cells);
      store(panels + i / lanes * kPanelSize<T> + k * lanes,
            flush_tiny<T>(__builtin_convertvector(cells * scale, Vector<T>)));
    }
  }
  for (size_t first = copied; first < rows; first += lanes) {
    T* panel = panels + first / lanes * kPanelSize<T>;
    const size_t count = std::min(lanes, rows - first);
    if (count < lanes) std::memset(panel, 0, depth * lanes * sizeof(T));
    for (size_t i = 0; i < count; ++i) {
      const double* row = source.data + source.row_offsets[first + i];
      HOOI_UNROLL
      for (size_t k = 0; k < depth; ++k) {
        panel[k * lanes + i] = static_cast<T>(row[source.column_offsets[k]] * scale);
      }
    }
    for (size_t k = 0; k < depth && std::is_same_v<T, float>; ++k) {
      store(panel + k * lanes, flush_tiny<T>(load(panel + k * lanes)));
    }
  }
}

template <class T>
constexpr size_t kCrossScalars = std::min<size_t>(kLanes<T>, kManyRegisters ? 8 : 4);
template <class T>
constexpr size_t kCrossVectors = kCrossScalars<T> == 2 ? 5 : 3;

// A tile of `panels` panels of a, from `panel` on, against the rows of b from `column` on.
template <class T, size_t Vectors>
HOOI_INLINE void cross_tile(const PackedProduct<T>& p, size_t panel, size_t panels, size_t column,
                            Operand<double> upcoming) {
  if constexpr (Vectors > 1) {
    if (panels < Vectors) return cross_tile<T, Vectors - 1>(p, panel, panels, column, upcoming);
  }
  constexpr size_t lanes = kLanes<T>;
  multiply_tile<T, Vectors, kCrossScalars<T>, 1>(
      p.depth, {p.a + panel * kPanelSize<T>, lanes, kPanelSize<T>},
      {p.b + column / lanes * kPanelSize<T> + column % lanes, lanes, 1}, upcoming, true,
      p.c + column * p.c_stride + panel * lanes, p.c_stride);
}

template <class T>
HOOI_TARGET void accumulate_panels(const PackedProduct<T>& p) {
  constexpr size_t lanes = kLanes<T>;
  const size_t panels = (p.a_rows + lanes - 1) / lanes;
  // Spread the fetches over the tiles, at no more than a cache line per step.
  const size_t tiles = std::max<size_t>(
      1, panels * p.b_rows / (kCrossVectors<T> * kCrossScalars<T> * (p.lower ? 2 : 1)));
  const size_t pace = std::min(kLineDoubles, p.upcoming_count / (tiles * p.depth) + 1);
  size_t fetched = 0;
  for (size_t end = panels; end > 0;) {
    const size_t begin = end - std::min(end, kCrossVectors<T>);
    const size_t columns = p.lower ? std::min(p.b_rows, end * lanes) : p.b_rows;
    for (size_t column = 0; column < columns; column += kCrossScalars<T>) {
      const size_t first = p.lower ? std::max(begin, column / lanes) : begin;
      const size_t step = fetched + pace * p.depth <= p.upcoming_count ? pace : 0;
      cross_tile<T, kCrossVectors<T>>(p, first, end - first, column,
                                      {p.upcoming + fetched, step, 0});
      fetched += step * p.depth;
    }
    end = begin;
  }
}

}  // namespace
}  // namespace hooi

#endif
