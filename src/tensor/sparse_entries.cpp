#include "tensor/sparse_entries.h"

#include <algorithm>

namespace hooi {
namespace {

Shape group_indices(const CellList& cells, size_t cell, const Shape& modes) {
  Shape indices;
  for (const size_t mode : modes) indices.push_back(cells.index(cell, mode - 1));
  return indices;
}

}  // namespace

bool are_within(const CellList& cells, const Shape& shape) {
  const int* column = cells.indices;
  for (const size_t size : shape) {
    const auto last = static_cast<int>(size);
    const auto is_item = [=](int index) { return index > 0 && index <= last; };
    if (!std::all_of(column, column + cells.count, is_item)) return false;
    column += cells.count;
  }
  return true;
}

void mark_new_cells(const CellList& cells, size_t order, const int* rows, int* is_new) {
  for (size_t i = 0; i < cells.count; ++i) {
    bool differs = i == 0;
    for (size_t mode = 0; mode < order && !differs; ++mode) {
      differs = cells.index(rows[i] - 1, mode) != cells.index(rows[i - 1] - 1, mode);
    }
    is_new[i] = static_cast<int>(differs);
  }
}

void sum_runs(const double* values, const int* rows, const int* is_new, size_t count,
              double* sums) {
  for (size_t i = 0, runs = 0; i < count; ++i) {
    runs += is_new[i];
    sums[runs - 1] += values[rows[i] - 1];
  }
}

void sum_by_item(const double* values, const int* items, size_t count, double* sums) {
  for (size_t i = 0; i < count; ++i) sums[items[i] - 1] += values[i];
}

void count_arrangements(const CellList& cells, const Shape& modes, double* counts) {
  for (size_t cell = 0; cell < cells.count; ++cell) {
    const Shape indices = group_indices(cells, cell, modes);
    double count = 1;
    for (auto end = indices.begin() + 1; end < indices.end(); ++end) {
      count = count * static_cast<double>(end - indices.begin() + 1) /
              static_cast<double>(std::count(indices.begin(), end + 1, *end));
    }
    counts[cell] = count;
  }
}

void write_arrangements(const CellList& cells, size_t order, const Shape& modes, size_t total,
                        int* arranged) {
  for (size_t cell = 0; cell < cells.count; ++cell) {
    Shape indices = group_indices(cells, cell, modes);
    std::sort(indices.begin(), indices.end());
    do {
      for (size_t mode = 0; mode < order; ++mode) {
        arranged[mode * total] = static_cast<int>(cells.index(cell, mode) + 1);
      }
      for (size_t k = 0; k < modes.size(); ++k) {
        arranged[(modes[k] - 1) * total] = static_cast<int>(indices[k] + 1);
      }
      ++arranged;
    } while (std::next_permutation(indices.begin(), indices.end()));
  }
}

}  // namespace hooi
