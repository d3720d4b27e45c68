#include "linalg/unfolding.h"

namespace hooi {
namespace {

// These bound the scratch memory: the columns of a Gram matrix, and the cells of an unfolding, that
// are worked on at once.
constexpr size_t kGramColumnsAtOnce = 32;
constexpr size_t kUnfoldedCellsAtOnce = size_t{1} << 20;

}  // namespace

arma::mat gram_by_products(const Runtime& runtime, const Unfolding& w, const arma::mat& removed) {
  arma::mat result(w.rows(), w.rows(), arma::fill::eye);
  project_out(runtime, removed, result);
  const Pieces blocks{w.rows(), kGramColumnsAtOnce};
  for (size_t block = 0; block < blocks.count(); ++block) {
    const arma::span columns(blocks.begin(block), blocks.end(block) - 1);
    result.cols(columns) = w.gram_times(result.cols(columns));
  }
  project_out(runtime, removed, result);
  return arma::symmatl(result);
}

Pieces DenseUnfolding::column_blocks() const {
  return {w_.columns.count, ceil_div(kUnfoldedCellsAtOnce, rows())};
}

arma::mat DenseUnfolding::gram(Precision precision, const arma::mat& removed) const {
  if (removed.is_empty()) return hooi::gram(runtime_, w_, precision);
  // Projecting the Gram matrix instead would keep the rounding errors of what is removed.
  arma::mat sum(rows(), rows(), arma::fill::zeros);
  const Pieces blocks = column_blocks();
  for (size_t block = 0; block < blocks.count(); ++block) {
    arma::mat rest = gather_columns(w_, blocks.begin(block), blocks.size(block));
    project_out(runtime_, removed, rest);
    sum += hooi::gram(runtime_, strided(rest));
  }
  return sum;
}

arma::mat DenseUnfolding::gram_times(const arma::mat& v) const {
  return multiply(runtime_, w_, multiply(runtime_, w_.transposed(), v));
}

arma::vec DenseUnfolding::gram_diagonal() const {
  arma::vec sum(rows(), arma::fill::zeros);
  const Pieces blocks = column_blocks();
  for (size_t block = 0; block < blocks.count(); ++block) {
    runtime_.poll();
    sum += arma::sum(arma::square(gather_columns(w_, blocks.begin(block), blocks.size(block))), 1);
  }
  return sum;
}

// Cut the square of the last two modes into rows of side + 1. Place 0 of each is the diagonal, and
// the mirror images of place t make up place side + 1 - t.
arma::mat MirroredUnfolding::gram(Precision precision, const arma::mat& removed) const {
  if (!removed.is_empty()) return DenseUnfolding::gram(precision, removed);
  const size_t between = w_.columns.count / (side_ * side_);
  const size_t place = rows() * between;
  const auto part = [&](size_t first, size_t places, size_t runs) {
    const StridedIndex columns{runs * places * between, places * between, rows(),
                               (side_ + 1) * place};
    return hooi::gram(runtime_, {w_.data + first * place, w_.rows, columns, w_.scale}, precision);
  };
  arma::mat sum = 2 * part(1, side_ / 2, side_ - 1) + part(0, 1, side_);
  if (side_ % 2 == 1) sum += part((side_ + 1) / 2, 1, side_ - 1);
  return sum;
}

}  // namespace hooi
