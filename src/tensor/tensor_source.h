#ifndef HOOI_TENSOR_TENSOR_SOURCE_H
#define HOOI_TENSOR_TENSOR_SOURCE_H

#include <memory>
#include <utility>

#include "kernels/scan.h"
#include "linalg/unfolding.h"
#include "tensor/factor.h"

namespace hooi {

// The relative rounding error of a sum of squares that has come through a few products.
constexpr double kRounding = 4e-15;

// Where the cells are stored. How they count is an Objective. A source presents them times scale(),
// a power of two that brings its norm near 1, so that squares neither overflow nor underflow.
class TensorSource {
 public:
  TensorSource(const Runtime& runtime, Shape shape, double norm)
      : runtime_(runtime), shape_(std::move(shape)), norm_(norm) {}
  virtual ~TensorSource() = default;

  const Runtime& runtime() const { return runtime_; }
  const Shape& shape() const { return shape_; }
  // In the user's units.
  double norm() {
    if (!is_measured()) measure();
    return norm_;
  }
  virtual double scale() { return unit_scale(norm()); }
  double squared_norm() { return (norm() * scale()) * (norm() * scale()); }
  // Whether the cells lie in memory, where any mode is as easy to read as another.
  virtual bool is_array() const { return false; }
  // What a pass over the data reads.
  virtual double stored_cells() const { return approximate_cells(shape_); }
  // How often data outside this process has been read.
  virtual size_t passes() const { return 0; }

  // The unfolding along `mode` of the data projected on the factors of the other modes. It is
  // good until the next call on this source.
  virtual std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) = 0;

  // The data projected on all the factors.
  virtual DenseTensor project(const Factors& factors) = 0;

  // The unfolding() along a compressed mode, times the transpose of a core's.
  virtual arma::mat times_core(size_t mode, const Factors& factors, const DenseView& core) {
    return unfolding_products(runtime_, project(without(factors, mode)).view(), core, mode);
  }

  // The squared distance from the data to a Tucker model, summed cell by cell.
  virtual double squared_distance(const DenseTensor& core, const Factors& factors) = 0;

  // Its absolute error, where that is more than the rounding of the cells.
  virtual double distance_rounding() { return 0; }

 protected:
  // A source that is made with a norm of NaN must set it, at the latest when asked here.
  virtual void measure() {}
  bool is_measured() const { return !std::isnan(norm_); }
  void set_norm(double norm) { norm_ = norm; }

 private:
  const Runtime& runtime_;
  Shape shape_;
  double norm_;
};

}  // namespace hooi

#endif
