// Loops over the rows of a long table.
#include <cstring>

#include "api_convert.h"

using namespace hooi;

namespace {

// Numbers distinct 64-bit keys in order of first appearance. Unlike R's unique() and match(), it
// takes one pass, and its table grows with the distinct keys only, so it stays in the cache.
class KeyNumbers {
 public:
  int number(std::uint64_t key, R_xlen_t row) {
    Slot& slot = find(key);
    if (slot.number != 0) return slot.number;
    first_rows_.push_back(static_cast<int>(row + 1));
    slot = {key, static_cast<int>(first_rows_.size())};
    if (4 * first_rows_.size() > slots_.size()) grow();
    return static_cast<int>(first_rows_.size());
  }
  const std::vector<int>& first_rows() const { return first_rows_; }

 private:
  struct Slot {
    std::uint64_t key;
    int number;
  };

  Slot& find(std::uint64_t key) {
    size_t place = ((key ^ (key >> 32)) * 0x9E3779B97F4A7C15ULL) >> shift_;
    while (slots_[place].number != 0 && slots_[place].key != key)
      place = (place + 1) & (slots_.size() - 1);
    return slots_[place];
  }

  void grow() {
    --shift_;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.number != 0) find(slot.key) = slot;
    }
  }

  int shift_ = 64 - 12;
  std::vector<Slot> slots_ = std::vector<Slot>(size_t{1} << 12);
  std::vector<int> first_rows_;
};

// Calls visit(row, key). Equal strings are one object in R, so their addresses serve as keys.
template <class Visit>
void for_each_key(SEXP column, R_xlen_t begin, R_xlen_t end, const Visit& visit) {
  if (TYPEOF(column) == STRSXP) {
    const SEXP* strings = STRING_PTR_RO(column);
    for (R_xlen_t row = begin; row < end; ++row)
      visit(row, reinterpret_cast<std::uintptr_t>(strings[row]));
  } else if (TYPEOF(column) == REALSXP) {
    const double* numbers = REAL_RO(column);
    for (R_xlen_t row = begin; row < end; ++row) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, numbers + row, sizeof bits);
      visit(row, bits);
    }
  } else {
    const int* numbers = TYPEOF(column) == LGLSXP ? LOGICAL_RO(column) : INTEGER_RO(column);
    for (R_xlen_t row = begin; row < end; ++row)
      visit(row, static_cast<std::uint32_t>(numbers[row]));
  }
}

// Calls visit(row, level) for the rows of one column, with levels counted from 1.
class ColumnLevels {
 public:
  // `column` lists the `values`, the `first_rows` of its distinct values, and their `levels`.
  explicit ColumnLevels(const Rcpp::List& column)
      : values_(column["values"]), levels_(Rcpp::as<std::vector<int>>(column["levels"])) {
    for (const int row : Rcpp::IntegerVector(column["first_rows"])) {
      for_each_key(values_, row - 1, row,
                   [&](R_xlen_t at, std::uint64_t key) { keys_.number(key, at); });
    }
  }

  template <class Visit>
  void for_each(R_xlen_t begin, R_xlen_t end, const Visit& visit) {
    for_each_key(values_, begin, end, [&](R_xlen_t row, std::uint64_t key) {
      visit(row, levels_[keys_.number(key, row) - 1]);
    });
  }

 private:
  SEXP values_;
  std::vector<int> levels_;
  KeyNumbers keys_;
};

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_first_rows(SEXP column) {
  KeyNumbers keys;
  for_each_key(column, 0, XLENGTH(column),
               [&](R_xlen_t row, std::uint64_t key) { keys.number(key, row); });
  return keys.first_rows();
}

// The index of each row's cell, one column a mode.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_table_index(const Rcpp::List& columns, int rows) {
  Rcpp::IntegerMatrix index(rows, static_cast<int>(columns.size()));
  int* next = index.begin();
  for (SEXP column : columns)
    ColumnLevels(column).for_each(0, rows, [&](R_xlen_t, int level) { *next++ = level; });
  return index;
}

// The dense array of a long table, or NULL if two rows share a cell.
// [[Rcpp::export(rng = false)]]
SEXP cpp_table_array(const Rcpp::List& columns, SEXP values, SEXP dim, double fill) {
  return api::guarded([&]() -> SEXP {
    const Shape shape = api::as_shape(dim);
    Rcpp::NumericVector array = api::new_array(shape);
    double* cells = array.begin();
    std::fill(array.begin(), array.end(), fill);
    std::vector<bool> taken(array.size());
    std::vector<ColumnLevels> modes;
    for (SEXP column : columns) modes.emplace_back(column);
    constexpr R_xlen_t block = 4096;
    const double* given = REAL_RO(values);
    for (R_xlen_t begin = 0, rows = XLENGTH(values); begin < rows; begin += block) {
      const R_xlen_t end = std::min(rows, begin + block);
      size_t places[block] = {};
      for (size_t mode = 0; mode < shape.size(); ++mode) {
        const size_t stride = split_at(shape, mode).left;
        modes[mode].for_each(begin, end, [&](R_xlen_t row, int level) {
          places[row - begin] += (level - 1) * stride;
        });
      }
      for (R_xlen_t row = begin; row < end; ++row) {
        if (taken[places[row - begin]]) return R_NilValue;
        taken[places[row - begin]] = true;
        cells[places[row - begin]] = given[row];
      }
    }
    return array;
  });
}
