#ifndef HOOI_TENSOR_DENSE_SOURCE_H
#define HOOI_TENSOR_DENSE_SOURCE_H

#include "tensor/product_chain.h"
#include "tensor/tensor_source.h"

namespace hooi {

// An array in memory, read in place.
class DenseSource final : public TensorSource {
 public:
  DenseSource(const Runtime& runtime, const double* cells, const Shape& shape, double norm)
      : TensorSource(runtime, shape, norm), cells_{cells, shape, scale()}, chain_(runtime) {}

  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override {
    return std::make_unique<DenseUnfolding>(
        runtime(), chain_.project(cells_, without(factors, mode)).unfolding(mode));
  }

  DenseTensor project(const Factors& factors) override {
    return DenseTensor::copy_of(chain_.project(cells_, factors));
  }

  double squared_distance(const DenseTensor& core, const Factors& factors) override {
    return distance_to_model(runtime(), cells_, core.view(), factors);
  }

 private:
  DenseView cells_;
  ProductChain chain_;
};

}  // namespace hooi

#endif
