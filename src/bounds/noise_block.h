#ifndef HOOI_BOUNDS_NOISE_BLOCK_H
#define HOOI_BOUNDS_NOISE_BLOCK_H

#include "tucker/model.h"

namespace hooi {

// One term of the maximum that defines tau_j: the noise, left whole in mode `free`, projected off
// the true subspace in the modes `outside`, and on it in the rest. Its value is the supremum, over
// matrices V of Schatten q-norm 1 in the modes `outside`, of the norm of the free unfolding.
class NoiseBlock {
 public:
  NoiseBlock(TensorSource& noise, const Groups& groups, const Factors& truth, size_t free,
             const Shape& outside, double q);

  // The best of several relaxations. It is exact when no mode is outside.
  double upper_end() const;
  // The best value met on an alternating ascent from a start drawn with `seed`.
  double lower_end(std::uint64_t seed) const;

 private:
  size_t rank(size_t mode) const { return truth_[mode]->n_cols; }
  arma::mat unit_matrix(const arma::mat& direction) const;

  const Runtime& runtime_;
  Factors truth_;
  size_t free_;
  Groups outside_;  // Modes of a symmetric group share their V.
  double q_;
  DenseTensor cells_;
};

// The most by which a Schatten q-norm at this rank exceeds the Frobenius norm.
double schatten_excess(size_t rank, double q);

}  // namespace hooi

#endif
