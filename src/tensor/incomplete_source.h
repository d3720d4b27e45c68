#ifndef HOOI_TENSOR_INCOMPLETE_SOURCE_H
#define HOOI_TENSOR_INCOMPLETE_SOURCE_H

#include "tensor/product_chain.h"
#include "tensor/tensor_source.h"

namespace hooi {

// An array with NaN in its holes. Products see the holes as they were last filled, at first with
// zeros. The norm and distances are over the seen cells.
class IncompleteSource final : public TensorSource {
 public:
  IncompleteSource(const Runtime& runtime, const double* cells, const Shape& shape, double norm);

  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override;
  DenseTensor project(const Factors& factors) override;
  double squared_distance(const DenseTensor& core, const Factors& factors) override;
  IncompleteSource* incomplete() override { return this; }

  double share_seen() const { return share_seen_; }
  // The same for each slice of a mode.
  const arma::vec& shares_seen(size_t mode) const { return slice_shares_[mode]; }

  // A copy with zeros in the holes, and no cell larger than the root mean square of the seen ones.
  DenseTensor clipped();

  // Multiplies the holes of y by `weight`.
  void weigh_holes(double weight, DenseTensor& y) const;
  // Replaces y by the data less y in the seen cells, and by zero in the holes.
  void to_residual(DenseTensor& y) const;
  // Fills the holes with those of y.
  void fill(const DenseTensor& y);

 private:
  // Calls visit(cell, is_seen) for each cell.
  template <class Visit>
  void for_each_cell(const Visit& visit) const;

  std::vector<std::uint8_t> seen_;
  double share_seen_ = 0;
  std::vector<arma::vec> slice_shares_;
  DenseTensor filled_;
  DenseTensor scratch_;
  ProductChain chain_;
};

}  // namespace hooi

#endif
