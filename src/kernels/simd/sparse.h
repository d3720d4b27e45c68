#ifndef HOOI_KERNELS_SIMD_SPARSE_H
#define HOOI_KERNELS_SIMD_SPARSE_H

#include "kernels/simd/fibres.h"
#include "kernels/simd/product.h"

namespace hooi {
namespace {

HOOI_INLINE const double* selected_row(const RowTable& table, size_t entry) {
  return table.rows + table.index[entry] * table.rank;
}

// The rows of entries lie far apart, so each is asked for while earlier ones are worked on.
HOOI_INLINE void fetch_row(const double* row, size_t length) {
  __builtin_prefetch(row);
  __builtin_prefetch(row + length / 2);
  __builtin_prefetch(row + length - 1);
}

HOOI_INLINE void fetch_others(const EntryRun& run, size_t entry) {
  for (size_t table = 0; table < run.other_count; ++table) {
    fetch_row(selected_row(run.others[table], entry), run.others[table].rank);
  }
}

// A value times the Kronecker product of an entry's other rows, the first running fastest.
HOOI_INLINE void weigh_entry(const EntryRun& run, size_t entry, double value, double* weights) {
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

HOOI_INLINE size_t weights_stride(const EntryRun& run) { return run.weight_count + kWidestVector; }

// Writes the lead rows and the weights of `count` entries, whose product is then one of matrices.
HOOI_INLINE void batch_entries(const EntryRun& run, size_t first, size_t count, double* rows,
                               double* weights) {
  for (size_t k = 0; k < count; ++k) {
    const size_t ahead = std::min(first + k + kEntriesAhead, run.entries - 1);
    fetch_row(selected_row(run.lead, ahead), run.lead.rank);
    fetch_others(run, ahead);
    const double* row = selected_row(run.lead, first + k);
    for (size_t j = 0; j < run.lead.rank; j += kWidth) {
      store(rows + k * run.sums_stride + j, load(row + j));
    }
    weigh_entry(run, first + k, run.values[first + k], weights + k * weights_stride(run));
  }
}

constexpr size_t kSummedVectors = 4;

template <size_t Vectors>
HOOI_TARGET void sum_lead_rows(const EntryRun& given, size_t first, size_t count, size_t column,
                               double* rows) {
  if constexpr (Vectors > 1) {
    if (given.lead.rank - column <= (Vectors - 1) * kWidth) {
      return sum_lead_rows<Vectors - 1>(given, first, count, column, rows);
    }
  }
  const EntryRun run = given;
  for (size_t k = 0; k < count; ++k) {
    Doubles sums[Vectors] = {};
    for (size_t entry = run.fibres[first + k]; entry < run.fibres[first + k + 1]; ++entry) {
      fetch_row(selected_row(run.lead, std::min(entry + kEntriesAhead, run.entries - 1)) + column,
                Vectors * kWidth);
      const double* row = selected_row(run.lead, entry) + column;
      HOOI_UNROLL
      for (size_t i = 0; i < Vectors; ++i) sums[i] += run.values[entry] * load(row + i * kWidth);
    }
    HOOI_UNROLL
    for (size_t i = 0; i < Vectors; ++i) {
      store(rows + k * run.sums_stride + column + i * kWidth, sums[i]);
    }
  }
}

// The entries of a fibre share their other rows, so their lead rows are summed first.
HOOI_INLINE void batch_fibres(const EntryRun& run, size_t first, size_t count, double* rows,
                              double* weights) {
  for (size_t column = 0; column < run.lead.rank; column += kSummedVectors * kWidth) {
    sum_lead_rows<kSummedVectors>(run, first, count, column, rows);
  }
  for (size_t k = 0; k < count; ++k) {
    weigh_entry(run, run.fibres[first + k], 1, weights + k * weights_stride(run));
  }
}

// With no other rows, all the entries are one fibre.
HOOI_INLINE void sum_entries(EntryRun run, double* sums) {
  const std::uint32_t ends[] = {static_cast<std::uint32_t>(run.begin),
                                static_cast<std::uint32_t>(run.end)};
  run.fibres = ends;
  for (size_t column = 0; column < run.lead.rank; column += kSummedVectors * kWidth) {
    sum_lead_rows<kSummedVectors>(run, 0, 1, column, sums);
  }
}

HOOI_TARGET void gather_entries(const EntryRun& given, double* scratch, double* sums) {
  const EntryRun run = given;  // A local copy cannot alias the stores below.
  const size_t stride = run.sums_stride;
  if (run.other_count == 0) return sum_entries(run, sums);
  double* weights = scratch + kEntryBatch * stride;
  ProductBlock band{};
  band.rows = (run.lead.rank + kWidth - 1) / kWidth * kWidth;
  band.x = scratch;
  band.x_stride = stride;
  band.u_stride = weights_stride(run);
  for (size_t first = run.begin; first < run.end; first += kEntryBatch) {
    band.depth = std::min(kEntryBatch, run.end - first);
    if (run.fibres != nullptr) {
      batch_fibres(run, first, band.depth, scratch, weights);
    } else {
      batch_entries(run, first, band.depth, scratch, weights);
    }
    for (size_t j = 0; j < run.weight_count; j += kRowScalars) {
      band.u = weights + j;
      band.columns = std::min(kRowScalars, run.weight_count - j);
      multiply_band<kRowScalars>(band, scratch, first > run.begin, sums + j * stride, stride);
    }
  }
}

template <size_t Vectors>
HOOI_TARGET void scatter_band(const EntryRun& given, size_t column, const double* sums,
                              double* weights, double* result) {
  if constexpr (Vectors > 1) {
    if (given.lead.rank - column <= (Vectors - 1) * kWidth) {
      return scatter_band<Vectors - 1>(given, column, sums, weights, result);
    }
  }
  const EntryRun run = given;
  const size_t stride = run.sums_stride;
  for (size_t entry = run.begin; entry < run.end; ++entry) {
    const size_t ahead = std::min(entry + kEntriesAhead, run.entries - 1);
    fetch_row(result + run.lead.index[ahead] * stride + column, Vectors * kWidth);
    fetch_others(run, ahead);
    weigh_entry(run, entry, run.values[entry], weights);
    Doubles added[Vectors] = {};
    for (size_t j = 0; j < run.weight_count; ++j) {
      HOOI_UNROLL
      for (size_t i = 0; i < Vectors; ++i) {
        added[i] += weights[j] * load(sums + j * stride + column + i * kWidth);
      }
    }
    double* row = result + run.lead.index[entry] * stride + column;
    HOOI_UNROLL
    for (size_t i = 0; i < Vectors; ++i) store(row + i * kWidth, load(row + i * kWidth) + added[i]);
  }
}

HOOI_TARGET void scatter_entries(const EntryRun& run, const double* sums, double* scratch,
                                 double* result) {
  for (size_t column = 0; column < run.lead.rank; column += kSummedVectors * kWidth) {
    scatter_band<kSummedVectors>(run, column, sums, scratch, result);
  }
}

}  // namespace
}  // namespace hooi

#endif
