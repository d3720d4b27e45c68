#include "complete/pairs.h"

namespace hooi {

Shape pair_shape(Shape ranks) {
  for (size_t& rank : ranks) rank = pair_count(rank);
  return ranks;
}

arma::vec to_pairs(const arma::mat& symmetric) {
  arma::vec pairs(pair_count(symmetric.n_rows));
  for (size_t p = 0; p < symmetric.n_rows; ++p) {
    for (size_t q = 0; q <= p; ++q) pairs[pair_index(p, q)] = symmetric.at(p, q);
  }
  return pairs;
}

void from_pairs(const double* pairs, size_t rank, double off_diagonal, double* symmetric) {
  for (size_t p = 0; p < rank; ++p) {
    for (size_t q = 0; q < p; ++q) {
      symmetric[p * rank + q] = symmetric[q * rank + p] = off_diagonal * *pairs++;
    }
    symmetric[p * rank + p] = *pairs++;
  }
}

arma::mat from_pairs(const double* pairs, size_t rank, double off_diagonal) {
  arma::mat symmetric(rank, rank);
  from_pairs(pairs, rank, off_diagonal, symmetric.memptr());
  return symmetric;
}

arma::mat pair_map(const arma::mat& m) {
  arma::mat map(pair_count(m.n_rows), pair_count(m.n_cols), arma::fill::zeros);
  for (size_t p = 0; p < m.n_cols; ++p) {
    for (size_t q = 0; q < m.n_cols; ++q) {
      double* to = map.colptr(pair_index(p, q));
      for (size_t i = 0; i < m.n_rows; ++i) {
        for (size_t j = 0; j <= i; ++j) *to++ += m.at(i, p) * m.at(j, q);
      }
    }
  }
  return map;
}

void pair_positions(const Shape& ranks, size_t other, Shape& positions) {
  positions.assign(cell_count(ranks), 0);
  size_t length = 1;
  size_t stride = 1;
  for (const size_t rank : ranks) {
    const size_t q = other % rank;
    other /= rank;
    for (size_t p = rank; p-- > 0;) {
      const size_t offset = stride * pair_index(p, q);
      for (size_t i = 0; i < length; ++i) positions[p * length + i] = positions[i] + offset;
    }
    length *= rank;
    stride *= pair_count(rank);
  }
}

}  // namespace hooi
