#ifndef HOOI_TENSOR_SPARSE_UNFOLDING_H
#define HOOI_TENSOR_SPARSE_UNFOLDING_H

#include "linalg/unfolding.h"
#include "tensor/sparse_layout.h"

namespace hooi {

// The unfolding of a sparse tensor that is too large to make dense, because some of its other
// modes have no factor. The layout is keyed by those, so each run is a block of columns.
class SparseUnfolding final : public Unfolding {
 public:
  SparseUnfolding(const Runtime& runtime, std::shared_ptr<const SparseLayout> layout,
                  const Shape& shape, size_t mode, Factors factors);

  size_t rows() const override { return rows_; }
  double columns() const override { return columns_; }
  arma::mat gram(Precision precision, const arma::mat& removed) const override;
  arma::mat gram_times(const arma::mat& v) const override;
  arma::vec gram_diagonal() const override;
  size_t largest_gram() const override { return kLargestSparseGram; }

 private:
  // The diagonal of the Gram matrix of the runs with one entry, or of those with more.
  arma::vec diagonal_of(bool lone) const;

  const Runtime& runtime_;
  std::shared_ptr<const SparseLayout> layout_;
  size_t mode_;
  Factors factors_;
  size_t rows_;
  double columns_ = 1;
  mutable std::vector<Buffer<double>> table_memory_;
  // In a very sparse tensor most runs have one entry, and add to the diagonal only.
  arma::vec lone_diagonal_;
};

// TensorSource::times_core(), for a layout that is keyed by the modes with no factor.
arma::mat entries_times_core(const Runtime& runtime, const SparseLayout& layout, size_t mode,
                             const Factors& factors, const DenseView& core,
                             std::vector<Buffer<double>>& table_memory);

}  // namespace hooi

#endif
