#include "bounds/schatten.h"

namespace hooi {
namespace {

// A singular value below this share of the first is rounding.
constexpr double kRoundingSingularValue = 1e-12;

}  // namespace

double conjugate(double q) { return q == 1 ? arma::datum::inf : 1 / (1 - 1 / q); }

double vector_norm(const arma::vec& values, double q) {
  const double largest = values.max();
  if (largest == 0 || std::isinf(q)) return largest;
  return largest * std::pow(arma::accu(arma::pow(values / largest, q)), 1 / q);
}

double leading_norm(const Runtime& runtime, const DenseView& x, size_t mode, size_t count,
                    double q) {
  const DenseUnfolding w(runtime, x.unfolding(mode));
  const size_t wanted = std::isinf(q) ? 1 : std::min(count, w.rows());
  return vector_norm(arma::sqrt(leading_subspace(runtime, w, wanted).values), q);
}

Alignment best_alignment(const Runtime& runtime, const StridedMatrix& w, size_t count, double q) {
  count = q == 1 ? 1 : std::min({count, w.rows.count, w.columns.count});
  const Eigenpairs found = leading_subspace(runtime, DenseUnfolding(runtime, w), count);
  const arma::vec singular = arma::sqrt(found.values);
  // Equality in Hoelder's inequality. Singular values that are only rounding get no weight.
  arma::vec weights(count, arma::fill::zeros);
  for (size_t j = 0; j < count && singular[j] > kRoundingSingularValue * singular[0]; ++j) {
    weights[j] = std::pow(singular[j] / singular[0], 1 / (q - 1));
  }
  if (weights[0] > 0) weights /= vector_norm(weights, q);
  arma::mat right = orthonormalize(runtime, multiply(runtime, w.transposed(), found.vectors));
  const arma::vec signs =
      arma::sign(inner_products(runtime, found.vectors, multiply(runtime, w, right)).eval().diag());
  right.each_row() %= (weights % signs).t();
  return {found.vectors, right, arma::dot(weights, singular)};
}

}  // namespace hooi
