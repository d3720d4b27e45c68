// Loops over the entries of a sparse tensor, for building one in R.
#include "api_convert.h"

using namespace hooi;

namespace {

std::vector<int> group_indices(const Rcpp::IntegerMatrix& index, int row,
                               const Rcpp::IntegerVector& modes) {
  std::vector<int> indices;
  for (const int mode : modes) indices.push_back(index(row, mode - 1));
  return indices;
}

}  // namespace

// Whether each of `rows` holds another cell than the one before it.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector cpp_starts_cell(const Rcpp::IntegerMatrix& index,
                                    const Rcpp::IntegerVector& rows) {
  Rcpp::LogicalVector starts(rows.size());
  for (R_xlen_t i = 0, count = rows.size(); i < count; ++i) {
    bool differs = i == 0;
    for (int mode = 0, modes = differs ? 0 : index.ncol(); mode < modes && !differs; ++mode) {
      differs = index(rows[i] - 1, mode) != index(rows[i - 1] - 1, mode);
    }
    starts[i] = static_cast<int>(differs);
  }
  return starts;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_runs(const Rcpp::NumericVector& values, const Rcpp::IntegerVector& rows,
                                 const Rcpp::LogicalVector& starts) {
  Rcpp::NumericVector sums(std::count(starts.begin(), starts.end(), 1));
  R_xlen_t run = -1;
  for (R_xlen_t i = 0, count = rows.size(); i < count; ++i) {
    run += starts[i];
    sums[run] += values[rows[i] - 1];
  }
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_by(const Rcpp::NumericVector& values, const Rcpp::IntegerVector& items,
                               int size) {
  Rcpp::NumericVector sums(size);
  for (R_xlen_t i = 0, count = items.size(); i < count; ++i) sums[items[i] - 1] += values[i];
  return sums;
}

// The number of distinct orders of each row's indices in `modes`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_count_arrangements(const Rcpp::IntegerMatrix& index,
                                           const Rcpp::IntegerVector& modes) {
  Rcpp::NumericVector counts(index.nrow());
  for (int row = 0; row < index.nrow(); ++row) {
    const std::vector<int> indices = group_indices(index, row, modes);
    double count = 1;
    for (auto end = indices.begin() + 1; end < indices.end(); ++end) {
      count = count * static_cast<double>(end - indices.begin() + 1) /
              static_cast<double>(std::count(indices.begin(), end + 1, *end));
    }
    counts[row] = count;
  }
  return counts;
}

// Each row once for each of those orders; `total` is their number.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_arrange(const Rcpp::IntegerMatrix& index, const Rcpp::IntegerVector& modes,
                                int total) {
  const int order = index.ncol();
  Rcpp::IntegerMatrix arranged(total, order);
  for (int row = 0, to = 0; row < index.nrow(); ++row) {
    std::vector<int> indices = group_indices(index, row, modes);
    std::sort(indices.begin(), indices.end());
    do {
      for (int mode = 0; mode < order; ++mode) arranged(to, mode) = index(row, mode);
      auto next = indices.begin();
      for (const int mode : modes) arranged(to, mode - 1) = *next++;
      ++to;
    } while (std::next_permutation(indices.begin(), indices.end()));
  }
  return arranged;
}
