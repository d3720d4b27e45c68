#include "complete/item_noise.h"

namespace hooi {
namespace {

// From shape 2 on, an item's variance has a finite mean. At 1024, variances differ by 3%.
constexpr double kLeastShape = 2;
constexpr double kLargestShape = 1024;
constexpr double kShapeStep = 1.25;

// What BIC asks for the shape.
double shape_cost(const SliceNoise& slices) { return std::log(1 + arma::accu(slices.counts)) / 2; }

// Minus the log likelihood of the slices, once their weights are integrated out.
double marginal_loss(const SliceNoise& slices, double shape) {
  double loss =
      static_cast<double>(slices.counts.n_elem) * (std::lgamma(shape) - shape * std::log(shape));
  for (size_t item = 0; item < slices.counts.n_elem; ++item) {
    const double posterior_shape = shape + slices.counts[item] / 2;
    loss +=
        posterior_shape * std::log(shape + slices.squares[item] / 2) - std::lgamma(posterior_shape);
  }
  return loss + shape_cost(slices);
}

void learn_shape(ItemNoise& noise, const SliceNoise& slices) {
  const double count = arma::accu(slices.counts);
  const double squares = arma::accu(slices.squares);
  double least = marginal_loss(slices, noise.shape);
  for (const double step : {1 / kShapeStep, kShapeStep}) {
    for (double shape = noise.shape * step; shape >= kLeastShape && shape <= kLargestShape;
         shape *= step) {
      const double loss = marginal_loss(slices, shape);
      if (!(loss < least)) break;
      least = loss;
      noise.shape = shape;
    }
  }
  // Equal noise is judged at its own best variance.
  noise.is_unequal = least < count / 2 * (1 + std::log(squares / count));
}

}  // namespace

double ItemNoise::next_weight(size_t item, double count, double squares, double step) const {
  if (!is_unequal) return 1;
  const double best = (shape + count / 2) / (shape + squares / 2);
  return weight(item) * std::pow(best / weight(item), step);
}

double adopt_weights(ItemNoise& noise, const arma::vec& weights, const SliceNoise& slices) {
  const double mean = arma::mean(weights);
  noise.weights = noise.is_unequal ? arma::vec(weights / mean) : arma::vec();
  noise.loss = 0;
  if (noise.is_unequal) {
    // At these squares the weights would be the best ones, so the marginal loss is theirs.
    const arma::vec implied = (2 * noise.shape + slices.counts) / noise.weights - 2 * noise.shape;
    noise.loss = marginal_loss({slices.counts, implied}, noise.shape) -
                 arma::accu(noise.weights % implied) / 2;
  }
  learn_shape(noise, {slices.counts, mean * slices.squares});
  return mean;
}

}  // namespace hooi
