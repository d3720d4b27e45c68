#ifndef HOOI_TENSOR_SPARSE_SOURCE_H
#define HOOI_TENSOR_SPARSE_SOURCE_H

#include <deque>

#include "tensor/sparse_layout.h"
#include "tensor/tensor_source.h"

namespace hooi {

// A list of non-zero cells, with every mirror cell written out.
class SparseSource final : public TensorSource {
 public:
  SparseSource(const Runtime& runtime, const SparseEntries& entries, const Shape& shape,
               double norm)
      : TensorSource(runtime, shape, norm), entries_(entries), table_memory_(shape.size()) {}

  double stored_cells() const override { return static_cast<double>(entries_.cells.count); }
  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override;
  DenseTensor project(const Factors& factors) override;
  arma::mat times_core(size_t mode, const Factors& factors, const DenseView& core) override;
  double squared_distance(const DenseTensor& core, const Factors& factors) override;
  double distance_rounding() override;

 private:
  std::shared_ptr<const SparseLayout> layout_by(const Shape& keys);
  // Needs a mode with no factor. The result is kept until the next call.
  DenseView partial_product(const Factors& factors);
  // The other modes with no factor, if they make the unfolding along `mode` too large to hold.
  Shape unfolding_keys(size_t mode, const Factors& others) const;
  bool is_small() const;

  SparseEntries entries_;
  std::deque<std::shared_ptr<const SparseLayout>> layouts_;
  std::vector<Buffer<double>> table_memory_;
  DenseTensor partial_;
  Factors partial_factors_;
};

// A SparseSource, or an array if the entries fill a good part of it.
std::unique_ptr<TensorSource> open_entries(const Runtime& runtime, const SparseEntries& entries,
                                           const Shape& shape, double norm);

}  // namespace hooi

#endif
