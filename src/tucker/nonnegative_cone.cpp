#include "tucker/nonnegative_cone.h"

#include "linalg/error.h"
#include "linalg/nonnegative_solvers.h"

namespace hooi {
namespace {

constexpr size_t kQuartimaxSteps = 30;
// Four times as many steps recovered no more planted factors.
constexpr size_t kWideningSteps = 100;
// What a negative entry costs, over a positive one of its size. A finite cost lets noise cross
// zero. From 5 to 20, planted factors were recovered about equally well.
constexpr double kNegativeCost = 20;
// ADMM's penalty, for entries of mean size 1. The problem is not convex, and a penalty of 3 missed
// planted factors that 10 and 30 found.
constexpr double kConePenalty = 10;

// The matrix with the singular vectors of m, and a function of its singular values.
template <class Change>
arma::mat with_singular_values(const arma::mat& m, const Change& change) {
  arma::mat left;
  arma::mat right;
  arma::vec values;
  if (!arma::svd(left, values, right, m, "std")) {
    throw Error("numerical", "A singular value decomposition failed.");
  }
  return left * arma::diagmat(values.transform(change)) * right.t();
}

// The rotation with the largest fourth powers, each column mostly positive.
arma::mat quartimax(const Runtime& runtime, const arma::mat& basis) {
  arma::mat u = basis;
  for (size_t step = 0; step < kQuartimaxSteps; ++step) {
    const arma::mat gradient = inner_products(runtime, basis, u % arma::square(u));
    u = multiply(runtime, basis, with_singular_values(gradient, [](double) { return 1.0; }));
  }
  for (size_t j = 0; j < u.n_cols; ++j) {
    if (arma::accu(u.col(j) % arma::abs(u.col(j))) < 0) u.col(j) *= -1;
  }
  return u;
}

}  // namespace

// Over the matrices T, ADMM minimises the cost of the entries of basis * T, less a multiple of
// log |det T|. The multiple only sets the scale, and keeps the entries' mean size near 1.
arma::mat widest_cone(const Runtime& runtime, const arma::mat& basis) {
  arma::mat u = quartimax(runtime, basis);
  u /= arma::accu(arma::abs(u)) / static_cast<double>(u.n_elem);
  const double volume_weight = static_cast<double>(u.n_rows) / kConePenalty;
  const auto widen = [volume_weight](double value) {
    return value / 2 + std::sqrt(value * value / 4 + volume_weight);
  };
  arma::mat multipliers(arma::size(u), arma::fill::zeros);
  for (size_t step = 0; step < kWideningSteps; ++step) {
    const arma::mat shifted = u + multipliers;
    multipliers = arma::clamp(shifted, -kNegativeCost / kConePenalty, 1 / kConePenalty);
    const arma::mat nearest = inner_products(runtime, basis, shifted - 2 * multipliers);
    u = multiply(runtime, basis, with_singular_values(nearest, widen));
  }
  return positive_part(u);
}

}  // namespace hooi
