#include "linalg/matrix.h"

#include <random>

#include "kernels/mode_product.h"
#include "linalg/cholesky.h"
#include "linalg/error.h"

namespace hooi {
namespace {

// Products of columns shorter than this could underflow.
constexpr double kLeastColumnSquare = 1e-200;
// Cholesky QR loses the square of the condition number, so beyond this it loses half the digits.
constexpr double kLargestInverseEntry = 1e4;
// A round that starts from columns this near to orthogonal ends at rounding.
constexpr double kSmallSkew = 0.5;
constexpr int kMostCholeskyRounds = 3;

// One round of Cholesky QR. Returns how far from orthogonal the columns were, or infinity if they
// are too close to dependent for this method.
double cholesky_round(const Runtime& runtime, arma::mat& m) {
  arma::mat products = gram(runtime, strided(m).transposed());
  const arma::vec squares = products.diag();
  if (!(squares.min() > kLeastColumnSquare)) return arma::datum::inf;
  const arma::vec to_unit = 1 / arma::sqrt(squares);
  products %= to_unit * to_unit.t();
  arma::mat inverse = inverse_root(runtime, products, 0).t();
  const auto is_moderate = [](double entry) { return std::abs(entry) < kLargestInverseEntry; };
  if (!std::all_of(inverse.begin(), inverse.end(), is_moderate)) return arma::datum::inf;
  inverse.each_col() %= to_unit;
  m = multiply(runtime, m, inverse);
  products.diag().zeros();
  return std::sqrt(arma::accu(arma::square(products)));
}

}  // namespace

StridedMatrix strided(const arma::mat& m, size_t columns) {
  return StridedMatrix::unfolding(m.memptr(), {1, m.n_rows, columns}, 1);
}

StridedMatrix strided(const arma::mat& m) { return strided(m, m.n_cols); }

arma::mat gather_columns(const StridedMatrix& a, size_t first, size_t count) {
  std::vector<size_t> rows(a.rows.count);
  std::vector<size_t> columns(count);
  a.rows.offsets(0, rows.size(), rows.data());
  a.columns.offsets(first, count, columns.data());
  arma::mat result(rows.size(), count, arma::fill::none);
  double* to = result.memptr();
  for (const size_t column : columns) {
    for (const size_t row : rows) *to++ = a.scale * a.data[row + column];
  }
  return result;
}

arma::mat multiply(const Runtime& runtime, const StridedMatrix& a, const arma::mat& b) {
  const size_t rows = a.rows.count;
  const size_t depth = a.columns.count;
  StridedMatrix right = strided(b);
  arma::mat result(rows, b.n_cols, arma::fill::none);
  if (a.rows.adjacent() && a.columns.run >= depth && a.columns.step == rows) {
    right.scale = a.scale;
    mode_product(runtime, a.data, {rows, depth, 1}, right, result.memptr());
  } else if (a.columns.adjacent() && a.rows.run >= rows && a.rows.step == depth && rows >= depth) {
    right.scale = a.scale;
    result.set_size(b.n_cols, rows);
    mode_product(runtime, a.data, {1, depth, rows}, right, result.memptr());
    arma::inplace_trans(result);
  } else {
    cross_product(runtime, a, right.transposed(), result.memptr());
  }
  return result;
}

arma::mat multiply(const Runtime& runtime, const arma::mat& a, const arma::mat& b) {
  return multiply(runtime, strided(a), b);
}

arma::mat inner_products(const Runtime& runtime, const arma::mat& a, const arma::mat& b) {
  return multiply(runtime, strided(a).transposed(), b);
}

arma::mat unfolding_products(const Runtime& runtime, const DenseView& a, const DenseView& b,
                             size_t mode) {
  arma::mat result(a.shape[mode], b.shape[mode], arma::fill::none);
  cross_product(runtime, a.unfolding(mode), b.unfolding(mode), result.memptr());
  return result;
}

arma::mat gram(const Runtime& runtime, const StridedMatrix& a, Precision precision) {
  arma::mat result(a.rows.count, a.rows.count, arma::fill::none);
  gram_matrix(runtime, a, precision, result.memptr());
  return result;
}

void project_out(const Runtime& runtime, const arma::mat& basis, arma::mat& m) {
  if (basis.n_cols > 0) m -= multiply(runtime, basis, inner_products(runtime, basis, m));
}

arma::mat pseudo_random_matrix(size_t rows, size_t columns, std::uint64_t seed) {
  std::mt19937_64 bits(seed);
  arma::mat result(rows, columns, arma::fill::none);
  // The top 53 bits make a uniform draw from -1 to 1.
  for (double& entry : result) entry = static_cast<double>(bits() >> 11) * 0x1p-52 - 1;
  return result;
}

arma::mat orthonormalize(const Runtime& runtime, arma::mat m) {
  for (int round = 0; round < kMostCholeskyRounds; ++round) {
    const double skew = cholesky_round(runtime, m);
    if (skew < kSmallSkew) return m;
    if (std::isinf(skew)) break;
  }
  arma::mat q;
  arma::mat r;
  if (!arma::qr_econ(q, r, m)) throw Error("numerical", "A QR decomposition failed.");
  return q;
}

}  // namespace hooi
