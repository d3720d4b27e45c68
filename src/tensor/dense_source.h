#ifndef HOOI_TENSOR_DENSE_SOURCE_H
#define HOOI_TENSOR_DENSE_SOURCE_H

#include "kernels/symmetry.h"
#include "tensor/product_chain.h"
#include "tensor/tensor_source.h"

namespace hooi {

// An array in memory, read in place.
class DenseSource final : public TensorSource {
 public:
  DenseSource(const Runtime& runtime, const double* cells, const Shape& shape, double norm,
              const ModeGroups& symmetric = {})
      : TensorSource(runtime, shape, norm),
        cells_{cells, shape, scale()},
        chain_(runtime),
        last_two_mirror_(std::any_of(symmetric.begin(), symmetric.end(), [&](const Shape& modes) {
          return modes[modes.size() - 2] == shape.size() - 2;
        })) {}

  DenseSource(const Runtime& runtime, DenseTensor cells, double norm)
      : DenseSource(runtime, cells.data(), cells.shape(), norm) {
    owned_ = std::move(cells);
  }

  // Cells that are already in the units of `original`, and stand in for it.
  DenseSource(TensorSource& original, const DenseTensor& cells)
      : TensorSource(original.runtime(), original.shape(), original.norm()),
        cells_(cells.view()),
        chain_(original.runtime()) {}

  // Call when the cells have changed.
  void forget() { chain_.forget(); }

  bool is_array() const override { return true; }

  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override {
    const DenseView y = chain_.project(cells_, without(factors, mode));
    if (last_two_mirror_ && mode == 0 && y.data == cells_.data && y.shape.size() > 2 &&
        y.shape.back() > 1) {
      return std::make_unique<MirroredUnfolding>(runtime(), y.unfolding(0), y.shape.back());
    }
    return std::make_unique<DenseUnfolding>(runtime(), y.unfolding(mode));
  }

  DenseTensor project(const Factors& factors) override {
    return DenseTensor::copy_of(chain_.project(cells_, factors));
  }

  arma::mat times_core(size_t mode, const Factors& factors, const DenseView& core) override {
    return unfolding_products(runtime(), chain_.project(cells_, without(factors, mode)), core,
                              mode);
  }

  double squared_distance(const DenseTensor& core, const Factors& factors) override {
    return distance_to_model(runtime(), cells_, core.view(), factors);
  }

 private:
  DenseTensor owned_;
  DenseView cells_;
  ProductChain chain_;
  bool last_two_mirror_ = false;
};

}  // namespace hooi

#endif
