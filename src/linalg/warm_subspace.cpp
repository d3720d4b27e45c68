#include "linalg/warm_subspace.h"

namespace hooi {
namespace {

// The step shrinks the error of a vector by about the ratio of the first value past the spare ones
// to its own. On 16 fits of real arrays, these many spare vectors took as few sweeps as exact
// updates did.
constexpr size_t kFewestSpare = 4;
constexpr size_t kRankPerSpare = 8;
// Only vectors near the cut need rotating among themselves. The step alone sorts earlier ones.
constexpr size_t kRotatedRank = 20;
// A step may cost a sweep more in the end, so it must be this much the cheaper.
constexpr double kLeastSpeedUp = 1.3;

// In multiplications at the pace of a matrix product, as measured from size 25 to 400.
double eigen_cost(double size, double count) { return size * (2 * size * size + 600 * count); }

}  // namespace

size_t spare_count(double rows, double columns, size_t rank, double least_saving) {
  const size_t spare = kFewestSpare + rank / kRankPerSpare;
  const auto width = static_cast<double>(rank + spare);
  const auto window = static_cast<double>(std::min(rank, kRotatedRank) + spare);
  const double side = std::min(rows, columns);
  if (side <= width) return 0;
  const double orthonormalizing = 1.5 * rows * width * width;
  const double to_long_side = columns < rows ? rows * columns * width + orthonormalizing : 0;
  const double exact = rows * columns * side / 2 + eigen_cost(side, width) + to_long_side;
  const double warm = 2 * rows * (columns * width + window * window) + orthonormalizing +
                      eigen_cost(window, window);
  return exact > std::max(kLeastSpeedUp * warm, warm + least_saving) ? spare : 0;
}

Eigenpairs warm_subspace(const Runtime& runtime, const Unfolding& w, const arma::mat& u,
                         const arma::mat& spare) {
  const size_t rank = u.n_cols;
  const size_t settled = rank - std::min(rank, kRotatedRank);
  const size_t width = rank + spare.n_cols - settled;
  const arma::mat block = arma::join_rows(u, spare);
  arma::mat image = w.gram_times(block);
  const arma::mat window = block.tail_cols(width);
  const arma::mat projected = inner_products(runtime, window, image.tail_cols(width));
  const Eigenpairs ritz = SymmetricEigen(runtime, arma::symmatl(projected)).leading(width);
  arma::vec values(rank);
  for (size_t j = 0; j < rank; ++j) {
    values[j] = j < settled ? arma::dot(block.col(j), image.col(j)) : ritz.values[j - settled];
  }
  // This shift centres the unwanted values on zero, and still never lowers the fit.
  image -= ritz.values.back() / 2 * block;
  image.tail_cols(width) = multiply(runtime, arma::mat(image.tail_cols(width)), ritz.vectors);
  image = orthonormalize(runtime, std::move(image));
  Eigenpairs found{image.head_cols(rank), values};
  if (ritz.values.back() < kFlatSpectrum * values.back()) {
    found.spare = image.tail_cols(spare.n_cols);
  }
  return found;
}

}  // namespace hooi
