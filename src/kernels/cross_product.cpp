#include "kernels/cross_product.h"

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/buffer.h"
#include "kernels/kernel_table.h"

namespace hooi {
namespace {

using std::size_t;

// A block of the result and its two sets of panels stay in the L2 cache.
constexpr size_t kBlockRows = 512;
constexpr size_t kRowAlignment = 16;
// Enough segments to balance the threads, none so long that Ctrl-C waits or float sums lose digits.
constexpr size_t kSegments = 16;
constexpr size_t kShortestSegment = 4 * kPackDepth;
constexpr size_t kLongestSegment = 64 * kPackDepth;
// Multiplying a cell by this many bytes of the other operand costs as much as reading it.
constexpr double kBytesPerRead = 128;

Pieces row_blocks(size_t rows) {
  return {rows, round_up(ceil_div(rows, ceil_div(rows, kBlockRows)), kRowAlignment)};
}

Pieces column_segments(size_t columns) {
  const size_t length = std::clamp(round_up(ceil_div(columns, kSegments), kPackDepth),
                                   kShortestSegment, kLongestSegment);
  const size_t count = ceil_div(columns, length);
  // A few long ones are made equal and even in number, so that two threads end together.
  const bool is_evened = columns > kPackDepth && count < kSegments / 2;
  return {columns, is_evened ? ceil_div(columns, round_up(count, 2)) : length};
}

// Some rows of a matrix, packed a few columns at a time.
template <class T>
class Panels {
 public:
  Panels(const StridedMatrix& matrix, size_t most_rows)
      : matrix_(matrix), row_offsets_(most_rows), panels_(most_rows * (kPackDepth + 1)) {}

  void select_rows(size_t first, size_t count) {
    rows_ = count;
    matrix_.rows.offsets(first, count, row_offsets_.data());
  }

  const T* pack(const CrossKernels<T>& kernels, size_t first_column, size_t depth) {
    size_t column_offsets[kPackDepth];
    matrix_.columns.offsets(first_column, depth, column_offsets);
    kernels.pack({matrix_.data, row_offsets_.data(), column_offsets, rows_, depth,
                  matrix_.rows.adjacent(), matrix_.scale},
                 panels_.data());
    return panels_.data();
  }

 private:
  StridedMatrix matrix_;
  size_t rows_ = 0;
  std::vector<size_t> row_offsets_;
  Buffer<T> panels_;
};

// One item of work is a block of the result, summed over one segment of the columns.
template <class T>
class BlockedCrossProduct {
 public:
  BlockedCrossProduct(const CrossKernels<T>& kernels, const StridedMatrix& a,
                      const StridedMatrix& b, bool symmetric)
      : kernels_(kernels),
        a_(a),
        b_(b),
        symmetric_(symmetric),
        a_blocks_(row_blocks(a.rows.count)),
        b_blocks_(row_blocks(b.rows.count)),
        segments_(column_segments(a.columns.count)) {
    for (size_t j = 0; j < b_blocks_.count(); ++j) {
      for (size_t i = symmetric ? j : 0; i < a_blocks_.count(); ++i) blocks_.emplace_back(i, j);
    }
  }

  void run(const Runtime& runtime, double* out) {
    const double cells = static_cast<double>(a_.rows.count * a_.columns.count);
    const Workload load{
        blocks_.size() * segments_.count(),
        cells * (2 + static_cast<double>(b_.rows.count * sizeof(T)) / kBytesPerRead)};
    const bool one_operand = symmetric_ && blocks_.size() == 1;
    std::vector<Scratch> scratch;
    for (size_t worker = worker_count(runtime, load); worker > 0; --worker) {
      scratch.emplace_back(*this, one_operand);
    }
    std::fill_n(out, a_.rows.count * b_.rows.count, 0.0);
    parallel_reduce(
        runtime, load, [&](size_t item, size_t worker) { compute(item, scratch[worker]); },
        [&](size_t item, size_t worker) { merge(*runtime.kernels, item, scratch[worker], out); });
  }

 private:
  struct Scratch {
    Scratch(const BlockedCrossProduct& job, bool one_operand)
        : a(job.a_, job.a_blocks_.step),
          b(job.b_, one_operand ? 0 : job.b_blocks_.step),
          sums(job.a_blocks_.step * job.b_blocks_.step) {}

    Panels<T> a, b;
    Buffer<T> sums;
  };

  void compute(size_t item, Scratch& scratch) const {
    const auto [i, j] = blocks_[item % blocks_.size()];
    const size_t segment = item / blocks_.size();
    PackedProduct<T> product{};
    product.a_rows = a_blocks_.size(i);
    product.b_rows = b_blocks_.size(j);
    product.lower = symmetric_ && i == j;
    product.c = scratch.sums.data();
    product.c_stride = a_blocks_.step;
    product.upcoming = a_.data;
    std::fill_n(product.c, a_blocks_.step * b_blocks_.step, T{0});
    scratch.a.select_rows(a_blocks_.begin(i), product.a_rows);
    if (!product.lower) scratch.b.select_rows(b_blocks_.begin(j), product.b_rows);
    const size_t rows = a_.rows.count;
    const bool contiguous = a_.rows.adjacent() && a_.columns.step == rows && blocks_.size() == 1;
    const size_t end = segments_.end(segment);
    for (size_t k = segments_.begin(segment); k < end; k += kPackDepth) {
      product.depth = std::min(kPackDepth, end - k);
      product.a = scratch.a.pack(kernels_, k, product.depth);
      product.b = product.lower ? product.a : scratch.b.pack(kernels_, k, product.depth);
      const size_t next = k + product.depth;
      product.upcoming_count = 0;
      if (contiguous && next < end) {
        size_t offset = 0;
        a_.columns.offsets(next, 1, &offset);
        product.upcoming = a_.data + offset;
        product.upcoming_count = std::min(kPackDepth, end - next) * rows;
      }
      kernels_.accumulate(product);
    }
  }

  void merge(const KernelTable& table, size_t item, const Scratch& scratch, double* out) const {
    const auto [i, j] = blocks_[item % blocks_.size()];
    const size_t rows = a_blocks_.size(i);
    for (size_t column = 0; column < b_blocks_.size(j); ++column) {
      const T* from = scratch.sums.data() + column * a_blocks_.step;
      double* to = out + (b_blocks_.begin(j) + column) * a_.rows.count + a_blocks_.begin(i);
      const size_t first = symmetric_ && i == j ? column : 0;
      if constexpr (std::is_same_v<T, double>) {
        table.add_scaled(1, from + first, to + first, rows - first);
      } else {
        for (size_t row = first; row < rows; ++row) to[row] += from[row];
      }
    }
  }

  CrossKernels<T> kernels_;
  StridedMatrix a_, b_;
  bool symmetric_;
  Pieces a_blocks_, b_blocks_, segments_;
  std::vector<std::pair<size_t, size_t>> blocks_;
};

}  // namespace

void gram_matrix(const Runtime& runtime, const StridedMatrix& a, Precision precision, double* out) {
  if (precision == Precision::kSingle) {
    BlockedCrossProduct<float>(runtime.kernels->cross_single, a, a, true).run(runtime, out);
  } else {
    BlockedCrossProduct<double>(runtime.kernels->cross_double, a, a, true).run(runtime, out);
  }
  const size_t n = a.rows.count;
  for (size_t j = 1; j < n; ++j) {
    for (size_t i = 0; i < j; ++i) out[j * n + i] = out[i * n + j];
  }
}

void cross_product(const Runtime& runtime, const StridedMatrix& a, const StridedMatrix& b,
                   double* out) {
  BlockedCrossProduct<double>(runtime.kernels->cross_double, a, b, false).run(runtime, out);
}

}  // namespace hooi
