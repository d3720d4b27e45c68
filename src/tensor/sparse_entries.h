// Loops over the entries of a sparse tensor, for building one. Rows, modes and items count from 1.
#ifndef HOOI_TENSOR_SPARSE_ENTRIES_H
#define HOOI_TENSOR_SPARSE_ENTRIES_H

#include "tensor/model_cells.h"

namespace hooi {

// Whether every index is that of an item. R's missing integer is not.
bool are_within(const CellList& cells, const Shape& shape);

// Writes whether each of the `rows`, one per cell, holds another cell than the one before it.
void mark_new_cells(const CellList& cells, size_t order, const int* rows, int* is_new);

// Adds the values of each run of `rows` to its own entry of `sums`.
void sum_runs(const double* values, const int* rows, const int* is_new, size_t count, double* sums);

// Adds each value to its item's entry of `sums`.
void sum_by_item(const double* values, const int* items, size_t count, double* sums);

// Writes the number of distinct orders of each cell's indices in `modes`.
void count_arrangements(const CellList& cells, const Shape& modes, double* counts);

// Writes each cell once for each of those orders, into a matrix of `total` rows.
void write_arrangements(const CellList& cells, size_t order, const Shape& modes, size_t total,
                        int* arranged);

}  // namespace hooi

#endif
