#ifndef HOOI_TUCKER_MODEL_H
#define HOOI_TUCKER_MODEL_H

#include <vector>

#include "tensor/tensor_source.h"

namespace hooi {

// Compressed modes that share a factor; an asymmetric mode is a group of one. Groups are listed by
// their first mode. A rank of 0 is yet to be chosen.
struct Group {
  std::vector<size_t> modes;
  size_t rank;
};
using Groups = std::vector<Group>;

void set_factor(Factors& factors, const Group& group, arma::mat u);

// Factors with their core and residual sum of squares, in the source's units.
struct Model {
  Factors factors;
  DenseTensor core;
  double rss = 0;
  // A change of rss that rounding alone could cause.
  double rounding = 0;
};

// The best core for these factors, and how well it fits.
Model evaluate(TensorSource& x, const Factors& factors);

// Rotates each factor to the singular vectors of the core, largest first, with the entry of largest
// size positive. Returns the singular values of every mode.
std::vector<arma::vec> make_canonical(const Runtime& runtime, const Groups& groups, Model& model);

// All singular values of an unfolding, each accurate to the rounding of the largest.
arma::vec mode_singular_values(const Runtime& runtime, const DenseView& x, size_t mode);

}  // namespace hooi

#endif
