#ifndef HOOI_KERNELS_SIMD_SPARSE_H
#define HOOI_KERNELS_SIMD_SPARSE_H

#include "kernels/simd/product.h"

namespace hooi {
namespace {

HOOI_INLINE const double* selected_row(const RowTable& table, size_t entry) {
  return table.rows + table.index[entry] * table.rank;
}

// The rows of a batch lie far apart. Reading a little of each in a tight loop overlaps their cache
// misses, which measured several times better than prefetch instructions.
HOOI_INLINE void touch_rows(const RowTable& table, size_t first, size_t count) {
  for (size_t entry = first; entry < first + count; ++entry) {
    const volatile double* row = selected_row(table, entry);
    [[maybe_unused]] const double ends[] = {row[0], row[table.rank - 1]};
  }
}

// An entry's value times the Kronecker product of its other rows, the first running fastest.
HOOI_INLINE void weigh_entry(const EntryRun& run, size_t entry, double* weights) {
  const double value = run.values[entry];
  if (run.other_count == 0) {
    weights[0] = value;
    return;
  }
  const double* first = selected_row(run.others[0], entry);
  size_t length = run.others[0].rank;
  for (size_t j = 0; j < length; j += kWidth) store(weights + j, value * load(first + j));
  for (size_t table = 1; table < run.other_count; ++table) {
    const double* row = selected_row(run.others[table], entry);
    for (size_t j = run.others[table].rank; j-- > 0;) {
      for (size_t i = 0; i < length; ++i) weights[j * length + i] = weights[i] * row[j];
    }
    length *= run.others[table].rank;
  }
}

HOOI_TARGET void gather_entries(const EntryRun& given, double* scratch, double* sums) {
  const EntryRun run = given;  // A local copy cannot alias the stores below.
  const size_t stride = run.sums_stride;
  const size_t weights_stride = run.weight_count + kWidestVector;
  double* weights = scratch + kEntryBatch * stride;
  ProductBlock band{};
  band.rows = (run.lead.rank + kWidth - 1) / kWidth * kWidth;
  band.x = scratch;
  band.x_stride = stride;
  band.u_stride = weights_stride;
  for (size_t first = run.begin; first < run.end; first += kEntryBatch) {
    band.depth = std::min(kEntryBatch, run.end - first);
    touch_rows(run.lead, first, band.depth);
    for (size_t table = 0; table < run.other_count; ++table)
      touch_rows(run.others[table], first, band.depth);
    for (size_t k = 0; k < band.depth; ++k) {
      const double* row = selected_row(run.lead, first + k);
      for (size_t j = 0; j < band.rows; j += kWidth) store(scratch + k * stride + j, load(row + j));
      weigh_entry(run, first + k, weights + k * weights_stride);
    }
    for (size_t j = 0; j < run.weight_count; j += kRowScalars) {
      band.u = weights + j;
      band.columns = std::min(kRowScalars, run.weight_count - j);
      multiply_band<kRowScalars>(band, scratch, first > run.begin, sums + j * stride, stride);
    }
  }
}

HOOI_TARGET void scatter_entries(const EntryRun& given, const double* sums, double* scratch,
                                 double* result) {
  const EntryRun run = given;
  const size_t stride = run.sums_stride;
  for (size_t entry = run.begin; entry < run.end; ++entry) {
    weigh_entry(run, entry, scratch);
    double* row = result + run.lead.index[entry] * stride;
    for (size_t i = 0; i < run.lead.rank; i += kWidth) {
      Doubles sum = load(row + i);
      for (size_t j = 0; j < run.weight_count; ++j) sum += scratch[j] * load(sums + j * stride + i);
      store(row + i, sum);
    }
  }
}

}  // namespace
}  // namespace hooi

#endif
