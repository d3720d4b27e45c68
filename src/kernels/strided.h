#ifndef HOOI_KERNELS_STRIDED_H
#define HOOI_KERNELS_STRIDED_H

#include <cstddef>

namespace hooi {

// A column-major tensor split at one mode: the modes before it, the mode, the modes after it.
struct ModeSplit {
  std::size_t left;
  std::size_t size;
  std::size_t right;

  std::size_t cells() const { return left * size * right; }
};

// `count` positions in memory: runs of `run` that are `step` apart, the runs `jump` apart.
struct StridedIndex {
  std::size_t count;
  std::size_t run;
  std::size_t step;
  std::size_t jump;

  static StridedIndex even(std::size_t count, std::size_t step) { return {count, count, step, 0}; }
  bool adjacent() const { return step == 1 && run >= count; }

  void offsets(std::size_t first, std::size_t wanted, std::size_t* out) const {
    std::size_t within = first % run;
    std::size_t base = first / run * jump;
    for (std::size_t i = 0; i < wanted; ++i) {
      out[i] = base + within * step;
      if (++within == run) {
        within = 0;
        base += jump;
      }
    }
  }
};

// A matrix read in place, times `scale`. Any unfolding of a dense tensor is one.
struct StridedMatrix {
  const double* data;
  StridedIndex rows;
  StridedIndex columns;
  double scale;

  static StridedMatrix unfolding(const double* data, ModeSplit split, double scale) {
    const std::size_t slab = split.left * split.size;
    const std::size_t fibres = split.left * split.right;
    return {data, StridedIndex::even(split.size, split.left),
            split.left == 1 ? StridedIndex::even(fibres, slab)
                            : StridedIndex{fibres, split.left, 1, slab},
            scale};
  }

  StridedMatrix transposed() const { return {data, columns, rows, scale}; }
};

}  // namespace hooi

#endif
