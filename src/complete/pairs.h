// A symmetric matrix as a vector of its pairs (p, q) with p >= q, row after row.
//
// The expected square of a model's cell is itself a Tucker model. Its factor rows are the pairs of
// the rows' second moments, and its core is the core's second moments, summed over the orders of
// each pair. So one set of loops serves the means and the second moments.
#ifndef HOOI_COMPLETE_PAIRS_H
#define HOOI_COMPLETE_PAIRS_H

#include "linalg/matrix.h"

namespace hooi {

constexpr size_t pair_count(size_t rank) { return rank * (rank + 1) / 2; }
constexpr size_t pair_index(size_t p, size_t q) {
  return p >= q ? pair_count(p) + q : pair_count(q) + p;
}

Shape pair_shape(Shape ranks);

arma::vec to_pairs(const arma::mat& symmetric);
// The `off_diagonal` of pairs that are summed over both orders.
constexpr double kBothOrders = 0.5;
void from_pairs(const double* pairs, size_t rank, double off_diagonal, double* symmetric);
arma::mat from_pairs(const double* pairs, size_t rank, double off_diagonal);

// Takes the pairs of S to those of m S m'.
arma::mat pair_map(const arma::mat& m);

// For every cell of a core, the position in pair_shape(ranks) of its pair with the cell `other`.
void pair_positions(const Shape& ranks, size_t other, Shape& positions);

}  // namespace hooi

#endif
