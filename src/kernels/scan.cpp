#include "kernels/scan.h"

#include <algorithm>
#include <cmath>

#include "kernels/kernel_table.h"

namespace hooi {
namespace {

using std::size_t;

constexpr size_t kCellsPerItem = size_t{1} << 14;
// Within this power of two, a scaled factor neither overflows nor loses digits to underflow.
constexpr int kLargestScaleExponent = 1010;
// Short runs keep the rounding of equal terms, which does not average out, to a few units.
constexpr size_t kCellsPerRun = 1024;
// Below this, a sum of squares may have lost terms to underflow.
constexpr double kLeastPlainSum = 1e-250;

CellSummary summarize_with_care(const Runtime& runtime, const double* x, size_t n) {
  CellSummary summary;
  const Pieces pieces{n, kCellsPerItem};
  double largest = 0;
  for (size_t piece = 0; piece < pieces.count(); ++piece) {
    runtime.poll();
    for (size_t i = pieces.begin(piece); i < pieces.end(piece); ++i) {
      const double size = std::abs(x[i]);
      summary.missing += std::isnan(size) ? 1 : 0;
      if (std::isinf(size)) {
        summary.first_infinite = i;
        return summary;
      }
      largest = size > largest ? size : largest;
    }
  }
  const double scale = unit_scale(largest);
  const double sum =
      parallel_sum(runtime, {pieces.count(), static_cast<double>(n)}, [&](size_t piece, size_t) {
        long double part = 0;
        for (size_t i = pieces.begin(piece); i < pieces.end(piece); ++i) {
          const double cell = x[i] * scale;
          if (!std::isnan(cell)) part += cell * cell;
        }
        return static_cast<double>(part);
      });
  summary.norm = std::sqrt(sum) / scale;
  return summary;
}

}  // namespace

double unit_scale(double magnitude) {
  return magnitude > 0 ? std::ldexp(1.0, -std::clamp(std::ilogb(magnitude), -kLargestScaleExponent,
                                                     kLargestScaleExponent))
                       : 1;
}

double sum_of_squares(const Runtime& runtime, const double* x, size_t n) {
  const Pieces pieces{n, kCellsPerItem};
  return parallel_sum(runtime, {pieces.count(), static_cast<double>(n)}, [&](size_t piece, size_t) {
    const Pieces runs{pieces.size(piece), kCellsPerRun};
    double sum = 0;
    for (size_t run = 0; run < runs.count(); ++run) {
      const double* cells = x + pieces.begin(piece) + runs.begin(run);
      sum += runtime.kernels->dot(cells, cells, runs.size(run));
    }
    return sum;
  });
}

CellSummary summarize_cells(const Runtime& runtime, const double* x, size_t n) {
  const double sum = sum_of_squares(runtime, x, n);
  if (std::isfinite(sum) && sum > kLeastPlainSum) return {std::sqrt(sum), 0, std::nullopt};
  return summarize_with_care(runtime, x, n);
}

}  // namespace hooi
