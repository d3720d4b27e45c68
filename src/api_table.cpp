#include "api_convert.h"
#include "tensor/long_table.h"

using namespace hooi;

namespace {

// Equal strings are one object in R, so their addresses serve as keys.
KeyColumn as_keys(SEXP column) {
  const auto rows = static_cast<size_t>(XLENGTH(column));
  if (TYPEOF(column) == STRSXP) return {STRING_PTR_RO(column), sizeof(void*), rows};
  if (TYPEOF(column) == REALSXP) return {REAL_RO(column), sizeof(double), rows};
  return {TYPEOF(column) == LGLSXP ? LOGICAL_RO(column) : INTEGER_RO(column), sizeof(int), rows};
}

// From the list that encode_column() makes.
ModeColumn as_mode_column(const Rcpp::List& column) {
  return {as_keys(column["values"]), Rcpp::as<std::vector<int>>(column["first_rows"]),
          Rcpp::as<std::vector<int>>(column["levels"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_first_rows(SEXP column) { return first_rows(as_keys(column)); }

// [[Rcpp::export(rng = false)]]
double cpp_count_cells(const Rcpp::List& columns) {
  return api::guarded([&] {
    return static_cast<double>(count_table_cells(api::convert_each(columns, as_mode_column)));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_table_index(const Rcpp::List& columns, int rows) {
  Rcpp::IntegerMatrix index(rows, static_cast<int>(columns.size()));
  write_table_index(api::convert_each(columns, as_mode_column), index.begin());
  return index;
}

// The dense array of a table, or NULL if two rows share a cell. Each column of values fills a
// slice.
// [[Rcpp::export(rng = false)]]
SEXP cpp_table_array(const Rcpp::List& columns, const Rcpp::List& values, SEXP dim, double fill) {
  return api::guarded([&]() -> SEXP {
    const Shape shape = api::as_shape(dim);
    Rcpp::NumericVector array = api::new_array(shape);
    std::fill(array.begin(), array.end(), fill);
    std::vector<const double*> variables;
    for (R_xlen_t j = 0; j < values.size(); ++j) variables.push_back(REAL_RO(values[j]));
    const Shape slice(shape.begin(), shape.begin() + columns.size());
    const bool is_whole = write_table_cells(api::convert_each(columns, as_mode_column), variables,
                                            slice, array.begin());
    return is_whole ? SEXP(array) : R_NilValue;
  });
}
