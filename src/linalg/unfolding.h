#ifndef HOOI_LINALG_UNFOLDING_H
#define HOOI_LINALG_UNFOLDING_H

#include "linalg/matrix.h"

namespace hooi {

// Past this many rows, repeated products cost less than forming the Gram matrix.
constexpr size_t kLargestDenseGram = 3000;
constexpr size_t kLargestSparseGram = 100;

// A matrix W, of which the leading left singular vectors are wanted. It is never formed.
class Unfolding {
 public:
  virtual ~Unfolding() = default;

  virtual size_t rows() const = 0;
  // A double, since a sparse tensor may have more than 2^64.
  virtual double columns() const = 0;

  // W W', after the span of the orthonormal `removed`, which may be empty, is taken out of W.
  virtual arma::mat gram(Precision precision, const arma::mat& removed) const = 0;
  // W W' v
  virtual arma::mat gram_times(const arma::mat& v) const = 0;
  virtual arma::vec gram_diagonal() const = 0;

  // Past this many rows, repeated gram_times() is cheaper than gram().
  virtual size_t largest_gram() const { return kLargestDenseGram; }
  virtual bool gains_from_single() const { return in_memory() != nullptr; }
  // W itself, where its cells lie in memory.
  virtual const StridedMatrix* in_memory() const { return nullptr; }
};

// Unfolding::gram() for one that has only gram_times().
arma::mat gram_by_products(const Runtime& runtime, const Unfolding& w, const arma::mat& removed);

class DenseUnfolding : public Unfolding {
 public:
  DenseUnfolding(const Runtime& runtime, const StridedMatrix& w) : runtime_(runtime), w_(w) {}

  size_t rows() const override { return w_.rows.count; }
  double columns() const override { return static_cast<double>(w_.columns.count); }
  arma::mat gram(Precision precision, const arma::mat& removed) const override;
  arma::mat gram_times(const arma::mat& v) const override;
  arma::vec gram_diagonal() const override;
  const StridedMatrix* in_memory() const override { return &w_; }

 protected:
  const Runtime& runtime_;
  StridedMatrix w_;

 private:
  Pieces column_blocks() const;
};

// The first unfolding of a tensor whose last two modes, of size `side`, are symmetric. Its columns
// come in equal pairs, so its Gram matrix needs half of them.
class MirroredUnfolding final : public DenseUnfolding {
 public:
  MirroredUnfolding(const Runtime& runtime, const StridedMatrix& w, size_t side)
      : DenseUnfolding(runtime, w), side_(side) {}

  arma::mat gram(Precision precision, const arma::mat& removed) const override;

 private:
  size_t side_;
};

}  // namespace hooi

#endif
