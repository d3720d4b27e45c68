#include "kernels/symmetry.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>

namespace hooi {

using std::size_t;

namespace {

// The items in a strip, whose mirror cells share cache lines. It is wider in the first mode, where
// an item is a single cell.
constexpr size_t kFirstModeStrip = 256;
constexpr size_t kLaterModeStrip = 16;
constexpr size_t kCellsPerPoll = 65536;

// Most symmetric data is so to the last bit, which is much quicker to confirm.
bool same_bits(const double* a, size_t a_step, const double* b, size_t b_step, size_t runs,
               size_t run) {
  if (run > 1) {
    for (size_t j = 0; j < runs; ++j) {
      if (std::memcmp(a + j * a_step, b + j * b_step, run * sizeof(double)) != 0)
        return false;  // NOLINT(bugprone-suspicious-memory-comparison)
    }
    return true;
  }
  std::uint64_t differences = 0;
#pragma GCC unroll 8
  for (size_t j = 0; j < runs; ++j) {
    std::uint64_t bits[2];
    std::memcpy(bits, a + j * a_step, sizeof(double));
    std::memcpy(bits + 1, b + j * b_step, sizeof(double));
    differences |= bits[0] ^ bits[1];
  }
  return differences == 0;
}

}  // namespace

std::optional<size_t> find_asymmetry(const Runtime& runtime, const double* x, ModePair pair,
                                     double tolerance, double floor) {
  const size_t first_stride = pair.left;
  const size_t middle_stride = first_stride * pair.size;
  const size_t second_stride = middle_stride * pair.middle;
  const size_t cells = second_stride * pair.size * pair.right;
  const Pieces strips{pair.size, pair.left == 1 ? kFirstModeStrip : kLaterModeStrip};
  const Workload load{strips.count() * pair.middle * pair.right, 2 * static_cast<double>(cells)};
  const auto agree = [=](double a, double b) {
    return a == b || std::abs(a - b) <= tolerance * (std::abs(a) + floor) ||
           (std::isnan(a) && std::isnan(b));
  };
  std::vector<size_t> found(worker_count(runtime, load), cells);
  parallel_for(runtime, load, [&](size_t item, size_t worker) {
    const size_t strip = item % strips.count();
    const size_t plane = item / strips.count();
    const size_t base =
        plane % pair.middle * middle_stride + plane / pair.middle * second_stride * pair.size;
    const size_t begin = strips.begin(strip);
    const size_t end = strips.end(strip);
    size_t first = cells;
    for (size_t i = begin + 1; i < pair.size; ++i) {
      size_t cell = base + i * first_stride + begin * second_stride;
      size_t mirror = base + begin * first_stride + i * second_stride;
      const size_t pairs = std::min(i, end) - begin;
      if (same_bits(x + cell, second_stride, x + mirror, first_stride, pairs, first_stride))
        continue;
      for (size_t j = 0; j < pairs; ++j) {
        for (size_t l = 0; l < first_stride; ++l) {
          if (!agree(x[cell + l], x[mirror + l])) first = std::min(first, cell + l);
        }
        cell += second_stride;
        mirror += first_stride;
      }
    }
    if (first < found[worker]) found[worker] = first;
  });
  const size_t first = *std::min_element(found.begin(), found.end());
  return first < cells ? std::optional<size_t>(first) : std::nullopt;
}

void symmetrize(const Runtime& runtime, const double* x, const std::vector<size_t>& shape,
                const ModeGroups& groups, bool average, double* result) {
  std::vector<size_t> strides{1};
  for (const size_t size : shape) strides.push_back(strides.back() * size);
  // Visits each cell with the first of its mirror cells, whose indices decrease along each group.
  const auto for_each_cell = [&](const auto& visit) {
    std::vector<size_t> index(shape.size());
    std::vector<size_t> sorted;
    for (size_t cell = 0; cell < strides.back(); ++cell) {
      if (cell % kCellsPerPoll == 0) runtime.poll();
      size_t first = cell;
      for (const std::vector<size_t>& modes : groups) {
        sorted.clear();
        for (const size_t mode : modes) sorted.push_back(index[mode]);
        std::sort(sorted.begin(), sorted.end(), std::greater<>());
        for (size_t k = 0; k < modes.size(); ++k) {
          first += (sorted[k] - index[modes[k]]) * strides[modes[k]];
        }
      }
      visit(cell, first);
      for (size_t k = 0; k < shape.size() && ++index[k] == shape[k]; ++k) index[k] = 0;
    }
  };
  std::copy_n(x, strides.back(), result);
  if (average) {
    std::vector<std::uint32_t> counts(strides.back());
    for_each_cell([&](size_t cell, size_t first) {
      if (std::isnan(x[cell])) return;
      const double count = ++counts[first];
      result[first] =
          count == 1 ? x[cell] : result[first] + (x[cell] / count - result[first] / count);
    });
  }
  for_each_cell([&](size_t cell, size_t first) { result[cell] = result[first]; });
}

}  // namespace hooi
