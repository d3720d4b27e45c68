#include "linalg/warm_subspace.h"

namespace hooi {
namespace {

// The step shrinks the error of a vector by about the ratio of the first value past the extra ones
// to its own. On 16 fits of real arrays, these many extra vectors took as few sweeps as exact
// updates did.
constexpr size_t kFewestExtra = 4;
constexpr size_t kRankPerExtra = 8;
// Only vectors near the cut need rotating among themselves. The step alone sorts earlier ones.
constexpr size_t kRotatedRank = 20;
// A step may cost a sweep more in the end, so it must be this much the cheaper.
constexpr double kLeastSpeedUp = 1.3;
// In multiplications at the pace of a matrix product: an eigenvector for each of its entries, and
// orthonormalising for each entry and column.
constexpr double kEigenvectorCost = 600;
constexpr double kOrthonormalizingCost = 1.5;

// In multiplications at the pace of a matrix product, as measured from size 25 to 400.
double eigen_cost(double size, double count) {
  return size * (2 * size * size + kEigenvectorCost * count);
}

}  // namespace

size_t extra_count(double rows, double columns, size_t rank, double least_saving) {
  const size_t extra = kFewestExtra + rank / kRankPerExtra;
  const auto width = static_cast<double>(rank + extra);
  const auto window = static_cast<double>(std::min(rank, kRotatedRank) + extra);
  const double side = std::min(rows, columns);
  if (side <= width) return 0;
  const double orthonormalizing = kOrthonormalizingCost * rows * width * width;
  const double to_long_side = columns < rows ? rows * columns * width + orthonormalizing : 0;
  const double exact = rows * columns * side / 2 + eigen_cost(side, width) + to_long_side;
  const double warm = 2 * rows * (columns * width + window * window) + orthonormalizing +
                      eigen_cost(window, window);
  return exact > std::max(kLeastSpeedUp * warm, warm + least_saving) ? extra : 0;
}

Eigenpairs warm_subspace(const Runtime& runtime, const Unfolding& w, const arma::mat& u,
                         const arma::mat& extra) {
  const size_t rank = u.n_cols;
  const size_t unrotated = rank - std::min(rank, kRotatedRank);
  const size_t width = rank + extra.n_cols - unrotated;
  const arma::mat block = arma::join_rows(u, extra);
  arma::mat image = w.gram_times(block);
  const arma::mat window = block.tail_cols(width);
  const arma::mat projected = inner_products(runtime, window, image.tail_cols(width));
  const Eigenpairs ritz = SymmetricEigen(runtime, arma::symmatl(projected)).leading(width);
  arma::vec values(rank);
  for (size_t j = 0; j < rank; ++j) {
    values[j] = j < unrotated ? arma::dot(block.col(j), image.col(j)) : ritz.values[j - unrotated];
  }
  // This shift centres the unwanted values on zero, and still never lowers the fit.
  image -= ritz.values.back() / 2 * block;
  image.tail_cols(width) = multiply(runtime, arma::mat(image.tail_cols(width)), ritz.vectors);
  image = orthonormalize(runtime, std::move(image));
  Eigenpairs found{image.head_cols(rank), values};
  if (ritz.values.back() < kFlatSpectrum * values.back()) {
    found.extra = image.tail_cols(extra.n_cols);
  }
  return found;
}

}  // namespace hooi
