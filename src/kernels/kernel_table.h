#ifndef HOOI_KERNELS_KERNEL_TABLE_H
#define HOOI_KERNELS_KERNEL_TABLE_H

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/targets.h"

namespace hooi {

// Columns packed at a time for a cross product. Three panels of this depth fit the L1 cache.
constexpr std::size_t kPackDepth = 128;
// The most rows and output columns in one block of a mode product.
constexpr std::size_t kProductRows = 512;
constexpr std::size_t kProductColumns = 64;
// Doubles in the widest vector. Padding to it suits every target.
constexpr std::size_t kWidestVector = 8;
// Rows of x that a mode product streams together. More would defeat the memory system.
constexpr std::size_t kStreams = 16;

// The scratch of one block of a mode product, whose rows are padded to the widest vector.
constexpr std::size_t product_scratch(std::size_t rows, std::size_t columns) {
  return (rows + kWidestVector) * (columns + kStreams);
}

// Entry (i, k) is scale * data[row_offsets[i] + column_offsets[k]].
struct PackSource {
  const double* data;
  const std::size_t* row_offsets;
  const std::size_t* column_offsets;
  std::size_t rows;
  std::size_t depth;
  bool rows_adjacent;
  double scale;
};

// c += a b' for packed a and b. With `lower`, tiles above the diagonal are left out.
template <class T>
struct PackedProduct {
  const T* a;
  const T* b;
  std::size_t a_rows;
  std::size_t b_rows;
  std::size_t depth;
  bool lower;
  T* c;
  std::size_t c_stride;
  // Cells that will be packed next, fetched while the arithmetic runs.
  const double* upcoming;
  std::size_t upcoming_count;
};

// A panel holds `width` rows, column after column, in (kPackDepth + 1) * width values.
template <class T>
struct CrossKernels {
  std::size_t width;
  void (*pack)(const PackSource& source, T* panels);
  void (*accumulate)(const PackedProduct<T>& product);
};

// y[i, j, s] = sum over k of x[i, k, s] * u[k * u_stride + j]. The rows of u are zero-padded.
struct ProductBlock {
  std::size_t rows, depth, columns, slabs;
  const double* x;
  std::size_t x_stride, x_slab_stride;
  const double* u;
  std::size_t u_stride;
  double* y;
  std::size_t y_stride, y_slab_stride;
};

// a -= v w' + w v', then product = a next, on the square from `begin` to `size`, of which the
// lower triangle is kept. Both are multiples of kWidestVector. `next` has room for one more vector.
struct ReflectionStep {
  double* a;
  std::size_t stride, begin, size;
  const double *v, *w, *next;
  double *product, *mirrored;  // The second is scratch.
};

// Eigenvectors are worked on in panels: this many columns, stored row by row.
constexpr std::size_t kPanelColumns = 16;

// Column j of `reflectors` is a v that is zero up to row j. The panel is multiplied by each
// I - v v', from the last to the first.
struct ReflectedPanel {
  const double* reflectors;
  std::size_t stride, size, columns;
  double* rows;
};

// Of norm at most 1. `squares` are those of the off-diagonal, but at least kLeastSquare.
constexpr double kLeastSquare = 1e-40;
struct Tridiagonal {
  const double *diagonal, *off_diagonal, *squares;
  std::size_t size;
};

// A matrix stored row by row, with room for one more vector at its end, and the row that each entry
// selects.
struct RowTable {
  const double* rows;
  std::size_t rank;
  const std::uint32_t* index;
};

constexpr std::size_t kEntryBatch = 64;

// Some entries of a sparse tensor. An entry's weights are its value times the Kronecker product of
// the rows that it selects from `others`.
struct EntryRun {
  const double* values;
  std::size_t begin, end, entries;
  RowTable lead;
  const RowTable* others;
  std::size_t other_count, weight_count;
  std::size_t sums_stride;  // The lead rank, padded. What lands in the padding means nothing.
  // If not null, the first entry of each fibre: those that differ only in their lead row. `begin`
  // and `end` then count fibres. Only gather_entries() takes them, and only with `others`.
  const std::uint32_t* fibres;
};

// For each fibre, the sum of the rows that its entries select, each times its weight.
struct FibreSums {
  const double* rows;
  std::size_t width;  // Of a row and of a sum: a multiple of kWidestVector.
  const std::uint32_t* index;
  // An entry's weight is its value times the weight of its row. Each is null for ones.
  const double* values;
  const double* row_weights;
  std::size_t entries;  // In all fibres, so that rows can be fetched ahead.
  const std::uint32_t* starts;
  std::size_t fibres;
  double* sums;
};

// c = a b, or with `add` c += a b, for operands that lie in cache. a and c are column-major with no
// gaps, and entry (k, j) of b is b[k * b_step + j * b_gap].
struct SmallProduct {
  std::size_t rows;  // A multiple of kWidestVector.
  std::size_t depth, columns;
  const double* a;
  const double* b;
  std::size_t b_step, b_gap;
  double* c;
  bool add;
};

constexpr std::size_t kDescentRows = 4 * kWidestVector;

// One pass of coordinate descent on kDescentRows rows at once. In turn, column j of `rows` becomes
// the positive part of that of targets + rows * pulls. All three are column-major with no gaps.
struct RowDescent {
  std::size_t rank;
  const double* pulls;
  const double* targets;
  const double* curvatures;
  double* rows;
};

// The hot loops, compiled once for each instruction set from the headers in simd/.
struct KernelTable {
  const char* name;
  CrossKernels<double> cross_double;
  CrossKernels<float> cross_single;
  void (*product)(const ProductBlock& block, double* scratch);
  double (*dot)(const double* x, const double* y, std::size_t n);
  // y += a x
  void (*add_scaled)(double a, const double* x, double* y, std::size_t n);
  // The squared length of a x - y.
  double (*squared_distance)(double a, const double* x, const double* y, std::size_t n);
  void (*reflect)(const ReflectionStep& step);
  void (*reflect_panel)(const ReflectedPanel& panel);
  // In decreasing order, the `count` eigenvalues that follow the `first` largest.
  void (*bisect)(const Tridiagonal& t, std::size_t first, std::size_t count, double* values);
  // A panel of their eigenvectors, not normalised. `scratch` holds two vectors for each row.
  void (*twist)(const Tridiagonal& t, const double* values, std::size_t count, double* scratch,
                double* rows);
  // Sums each entry's lead row times its weights, into a sums_stride x weight_count matrix.
  void (*gather_entries)(const EntryRun& run, double* scratch, double* sums);
  // Adds such a matrix times each entry's weights to the entry's row of `result`.
  void (*scatter_entries)(const EntryRun& run, const double* sums, double* scratch, double* result);
  void (*sum_fibres)(const FibreSums& fibres);
  void (*small_product)(const SmallProduct& product);
  // Returns the squares of the changes, each times the curvature of its column.
  double (*descend)(const RowDescent& descent);
};

const KernelTable& portable_kernels();
#ifdef HOOI_X86_KERNELS
const KernelTable& avx2_kernels();
const KernelTable& avx512_kernels();
#endif

// The tables that this CPU can run, fastest first.
const std::vector<const KernelTable*>& available_kernels();

}  // namespace hooi

#endif
