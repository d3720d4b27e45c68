// Items differ in their noise: some raters agree with everyone, and others with no one. With one
// variance for all, a fit wastes its components on the noisy ones.
#ifndef HOOI_COMPLETE_ITEM_NOISE_H
#define HOOI_COMPLETE_ITEM_NOISE_H

#include "linalg/matrix.h"

namespace hooi {

// Where the search for the gamma's shape begins. Precisions then differ by a quarter of their mean.
constexpr double kFirstShape = 16;

// What the slices of a mode say of their noise.
struct SliceNoise {
  // For each item, its observations, and their expected squared residuals over the variance that
  // the other modes give them.
  arma::vec counts;
  arma::vec squares;
};

// A cell's precision is multiplied by the weights of its items, which have a gamma prior of mean 1.
struct ItemNoise {
  // Empty where all are 1.
  arma::vec weights{};
  // What they add to the loss.
  double loss = 0;
  // The prior for the next update: whether the items differ at all, and the gamma's shape.
  bool is_unequal = false;
  double shape = kFirstShape;

  double weight(size_t item) const { return weights.is_empty() ? 1 : weights[item]; }
  // The share `step` of the way to an item's best weight.
  double next_weight(size_t item, double count, double squares, double step) const;
};

// Takes on the weights from next_weight(), at a mean of 1, and learns the prior for the next
// update. Returns the mean that they had.
double adopt_weights(ItemNoise& noise, const arma::vec& weights, const SliceNoise& slices);

}  // namespace hooi

#endif
