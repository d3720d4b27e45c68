#ifndef HOOI_TENSOR_SLABBED_SOURCE_H
#define HOOI_TENSOR_SLABBED_SOURCE_H

#include <optional>

#include "tensor/product_chain.h"
#include "tensor/slab_request.h"

namespace hooi {

// A tensor that is reached only by passes over its slabs. It keeps the largest partial product
// that it has room for, so that one pass serves several updates.
class SlabbedSource : public TensorSource {
 public:
  struct Limits {
    double kept_cells;
    size_t largest_gram;
    // The modes along which slabs can be had, the cheapest first.
    Shape slab_modes;
  };

  SlabbedSource(const Runtime& runtime, const Shape& shape, double norm, Limits limits)
      : TensorSource(runtime, shape, norm), limits_(std::move(limits)), chain_(runtime) {}

  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override;
  DenseTensor project(const Factors& factors) override;
  arma::mat times_core(size_t mode, const Factors& factors, const DenseView& core) override;
  double squared_distance(const DenseTensor& core, const Factors& factors) override;
  size_t passes() const override { return passes_; }

 protected:
  // One pass, over slabs along `slab_mode`.
  virtual void pass(const SlabRequest& request, size_t slab_mode, AnswerBuilder& answer) = 0;

 private:
  class StreamedUnfolding;

  void ask(const SlabRequest& request, size_t slab_mode, DenseTensor& result);
  // The cheapest slab mode that has no factor and is not `mode`.
  std::optional<size_t> free_slab_mode(const Factors& factors, size_t mode) const;
  bool has_room(const Factors& factors) const;
  bool is_kept(const Factors& factors) const;
  DenseView partial_product(const Factors& factors);

  Limits limits_;
  size_t passes_ = 0;
  DenseTensor kept_;
  Factors kept_factors_;
  ProductChain chain_;
};

}  // namespace hooi

#endif
