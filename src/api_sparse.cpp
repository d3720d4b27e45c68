#include "api_convert.h"
#include "tensor/sparse_entries.h"

using namespace hooi;

// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector cpp_starts_cell(const Rcpp::IntegerMatrix& index,
                                    const Rcpp::IntegerVector& rows) {
  Rcpp::LogicalVector starts(rows.size());
  mark_new_cells(api::as_cells(index), index.ncol(), rows.begin(), starts.begin());
  return starts;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_runs(const Rcpp::NumericVector& values, const Rcpp::IntegerVector& rows,
                                 const Rcpp::LogicalVector& starts) {
  Rcpp::NumericVector sums(std::count(starts.begin(), starts.end(), 1));
  sum_runs(values.begin(), rows.begin(), starts.begin(), rows.size(), sums.begin());
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_by(const Rcpp::NumericVector& values, const Rcpp::IntegerVector& items,
                               int size) {
  Rcpp::NumericVector sums(size);
  sum_by_item(values.begin(), items.begin(), items.size(), sums.begin());
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_count_arrangements(const Rcpp::IntegerMatrix& index, SEXP modes) {
  Rcpp::NumericVector counts(index.nrow());
  count_arrangements(api::as_cells(index), api::as_shape(modes), counts.begin());
  return counts;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_arrange(const Rcpp::IntegerMatrix& index, SEXP modes, int total) {
  Rcpp::IntegerMatrix arranged(total, index.ncol());
  write_arrangements(api::as_cells(index), index.ncol(), api::as_shape(modes), total,
                     arranged.begin());
  return arranged;
}

// [[Rcpp::export(rng = false)]]
bool cpp_are_cells(const Rcpp::IntegerMatrix& index, SEXP dim) {
  return are_within(api::as_cells(index), api::as_shape(dim));
}
