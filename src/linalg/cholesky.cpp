#include "linalg/cholesky.h"

namespace hooi {
namespace {

// Its root and the square of its inverse are still in range.
constexpr double kLeastPivot = 1e-150;
// Up to this size, plain loops cost less than the calls of blocked products.
constexpr size_t kLargestPlainRoot = 48;

void plain_inverse_root(const double* a, size_t size, double lift, double* root) {
  const auto at = [=](size_t i, size_t j) -> double& { return root[j * size + i]; };
  // The factor, with its diagonal inverted.
  for (size_t j = 0; j < size; ++j) {
    const double diagonal = std::abs(a[j * size + j]);
    for (size_t i = j; i < size; ++i) at(i, j) = a[j * size + i];
    for (size_t k = 0; k < j; ++k) {
      const double weight = at(j, k);
      for (size_t i = j; i < size; ++i) at(i, j) -= weight * at(i, k);
    }
    // Only rounding makes a pivot negative.
    const double inverse = 1 / std::sqrt(std::abs(at(j, j) + lift * diagonal) + kLeastPivot);
    for (size_t i = j + 1; i < size; ++i) at(i, j) *= inverse;
    at(j, j) = inverse;
  }
  for (size_t j = 0; j < size; ++j) {
    for (size_t i = j + 1; i < size; ++i) at(i, j) *= -at(j, j);
    for (size_t k = j + 1; k < size; ++k) {
      const double solved = at(k, j) *= at(k, k);
      for (size_t i = k + 1; i < size; ++i) at(i, j) -= solved * at(i, k);
    }
  }
}

// Overwrites the diagonal block of `a` from `first` on with its W.
void invert_block(const Runtime& runtime, arma::mat& a, size_t first, size_t size) {
  if (size <= kLargestPlainRoot) {
    const arma::span all(first, first + size - 1);
    const arma::mat block = a(all, all);
    arma::mat root(size, size, arma::fill::zeros);
    plain_inverse_root(block.memptr(), size, 0, root.memptr());
    a(all, all) = root;
    return;
  }
  const size_t half = size / 2;
  const arma::span head(first, first + half - 1);
  const arma::span tail(first + half, first + size - 1);
  invert_block(runtime, a, first, half);
  const arma::mat head_root = a(head, head);
  const arma::mat below = multiply(runtime, arma::mat(a(tail, head)), head_root.t());
  a(tail, tail) -= gram(runtime, strided(below));
  invert_block(runtime, a, first + half, size - half);
  a(tail, head) = -multiply(runtime, arma::mat(a(tail, tail)), multiply(runtime, below, head_root));
  a(head, tail).zeros();
}

}  // namespace

void inverse_root(const double* a, size_t size, double* root) {
  plain_inverse_root(a, size, kDiagonalLift, root);
}

arma::mat inverse_root(const Runtime& runtime, arma::mat a, double lift) {
  a.diag() *= 1 + lift;
  invert_block(runtime, a, 0, a.n_rows);
  return a;
}

arma::mat positive_inverse(const Runtime& runtime, const arma::mat& a) {
  return gram(runtime, strided(inverse_root(runtime, a)).transposed());
}

double log_determinant(const Runtime& runtime, const arma::mat& a) {
  return log_determinant(inverse_root(runtime, a).memptr(), a.n_rows);
}

double log_determinant(const double* root, size_t size) {
  double sum = 0;
  for (size_t j = 0; j < size; ++j) sum += std::log(root[j * size + j]);
  return -2 * sum;
}

}  // namespace hooi
