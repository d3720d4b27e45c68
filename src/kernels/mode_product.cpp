#include "kernels/mode_product.h"

#include <algorithm>
#include <vector>

#include "kernels/buffer.h"
#include "kernels/kernel_table.h"

namespace hooi {
namespace {

using std::size_t;

constexpr size_t kCellsPerBlock = size_t{1} << 15;
constexpr size_t kFibresPerTile = 8;
// Short slabs come in whole groups of tiles, so that few tiles are partly empty.
constexpr size_t kSlabsPerGroup = 4 * kFibresPerTile;
// Multiplying a cell by this many columns costs as much as reading it.
constexpr double kColumnsPerRead = 16;

// Groups of about equal size. A product of one block of cells gets an even number, for two threads.
Pieces column_groups(size_t columns, size_t blocks) {
  size_t groups = ceil_div(columns, kProductColumns);
  if (blocks == 1 && columns > 2 * kWidestVector) groups = round_up(groups, 2);
  return {columns, round_up(ceil_div(columns, groups), kWidestVector)};
}

// Cuts a product into blocks that each own their part of the result, so that no sum depends on
// the number of threads.
class ProductPlan {
 public:
  ProductPlan(const double* x, ModeSplit split, const StridedMatrix& u)
      : x_(x),
        split_(split),
        rows_{split.left,
              round_up(ceil_div(split.left, ceil_div(split.left, kProductRows)), kWidestVector)},
        columns_{column_groups(u.columns.count, rows_.count() * split.right)},
        slabs_{split.right, slabs_per_block()},
        packed_(columns_.count() * columns_.step * split.size) {
    pack(u);
  }

  Workload load() const {
    return {rows_.count() * columns_.count() * slabs_.count(),
            static_cast<double>(split_.cells()) *
                    (1 + static_cast<double>(columns_.total) / kColumnsPerRead) +
                static_cast<double>(split_.left * columns_.total * split_.right)};
  }

  size_t largest_result() const { return block_rows() * columns_.step * slabs_.step; }

  // The block's `y` is left for the caller; `offset` is its place in the whole result.
  ProductBlock block(size_t item, size_t& offset) const {
    const size_t column = item % columns_.count();
    const size_t row = item / columns_.count() % rows_.count();
    const size_t slab = item / columns_.count() / rows_.count();
    ProductBlock block{};
    block.rows = rows_.size(row);
    block.depth = split_.size;
    block.columns = columns_.size(column);
    block.slabs = slabs_.size(slab);
    block.x_stride = block.y_stride = split_.left;
    block.x_slab_stride = split_.left * split_.size;
    block.y_slab_stride = split_.left * columns_.total;
    block.x = x_ + slabs_.begin(slab) * block.x_slab_stride + rows_.begin(row);
    block.u = packed_.data() + columns_.begin(column) * split_.size;
    block.u_stride = columns_.step;
    offset = slabs_.begin(slab) * block.y_slab_stride + columns_.begin(column) * split_.left +
             rows_.begin(row);
    return block;
  }

  size_t scratch_size() const { return product_scratch(rows_.step, columns_.step); }

 private:
  size_t block_rows() const { return std::min(rows_.step, rows_.total); }

  size_t slabs_per_block() const {
    const size_t slabs =
        ceil_div(kCellsPerBlock, block_rows() * std::max(split_.size, columns_.step));
    return std::min(split_.right,
                    split_.left < kWidestVector ? round_up(slabs, kSlabsPerGroup) : slabs);
  }

  void pack(const StridedMatrix& u) {
    size_t column_offsets[kProductColumns];
    std::vector<size_t> row_offsets(split_.size);
    u.rows.offsets(0, split_.size, row_offsets.data());
    double* to = packed_.data();
    for (size_t group = 0; group < columns_.count(); ++group) {
      const size_t count = columns_.size(group);
      u.columns.offsets(columns_.begin(group), count, column_offsets);
      for (const size_t row : row_offsets) {
        for (size_t j = 0; j < columns_.step; ++j) {
          *to++ = j < count ? u.scale * u.data[row + column_offsets[j]] : 0;
        }
      }
    }
  }

  const double* x_;
  ModeSplit split_;
  Pieces rows_, columns_, slabs_;
  Buffer<double> packed_;
};

}  // namespace

void mode_product(const Runtime& runtime, const double* x, ModeSplit split, const StridedMatrix& u,
                  double* y) {
  const ProductPlan plan(x, split, u);
  Buffer<double> scratch(worker_count(runtime, plan.load()) * plan.scratch_size());
  parallel_for(runtime, plan.load(), [&](size_t item, size_t worker) {
    size_t offset = 0;
    ProductBlock block = plan.block(item, offset);
    block.y = y + offset;
    runtime.kernels->product(block, scratch.data() + worker * plan.scratch_size());
  });
}

double mode_product_distance(const Runtime& runtime, const double* x, ModeSplit split,
                             const StridedMatrix& u, const double* target, double target_scale) {
  const ProductPlan plan(x, split, u);
  const size_t share = plan.scratch_size() + plan.largest_result();
  Buffer<double> scratch(worker_count(runtime, plan.load()) * share);
  return parallel_sum(runtime, plan.load(), [&](size_t item, size_t worker) {
    size_t offset = 0;
    const ProductBlock whole = plan.block(item, offset);
    ProductBlock block = whole;
    block.y = scratch.data() + worker * share + plan.scratch_size();
    block.y_stride = block.rows;
    block.y_slab_stride = block.rows * block.columns;
    runtime.kernels->product(block, scratch.data() + worker * share);
    const size_t joined = block.rows == split.left ? block.columns : 1;
    double sum = 0;
    for (size_t slab = 0; slab < block.slabs; ++slab) {
      for (size_t j = 0; j < block.columns; j += joined) {
        sum += runtime.kernels->squared_distance(
            target_scale, target + offset + slab * whole.y_slab_stride + j * whole.y_stride,
            block.y + slab * block.y_slab_stride + j * block.y_stride, block.rows * joined);
      }
    }
    return sum;
  });
}

}  // namespace hooi
