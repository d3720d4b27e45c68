// Loops over the rows of a long table. Rows and levels count from 1.
#ifndef HOOI_TENSOR_LONG_TABLE_H
#define HOOI_TENSOR_LONG_TABLE_H

#include "linalg/dense_tensor.h"

namespace hooi {

// A column whose values are equal when their `width` bytes are, which is 4 or 8.
struct KeyColumn {
  const void* keys;
  size_t width;
  size_t rows;
};

// A column that indexes a mode: the first row of each distinct value, and that value's level.
struct ModeColumn {
  KeyColumn values;
  std::vector<int> first_rows;
  std::vector<int> levels;
};

// The row in which each distinct value first stands.
std::vector<int> first_rows(const KeyColumn& column);

// The number of distinct cells that the rows fall in.
size_t count_table_cells(const std::vector<ModeColumn>& columns);

// Writes the index of each row's cell, one column per mode.
void write_table_index(const std::vector<ModeColumn>& columns, int* index);

// Writes each row's values to its cell of one array per variable; the arrays follow one another.
// Returns false if two rows share a cell.
bool write_table_cells(const std::vector<ModeColumn>& columns,
                       const std::vector<const double*>& variables, const Shape& shape,
                       double* cells);

}  // namespace hooi

#endif
