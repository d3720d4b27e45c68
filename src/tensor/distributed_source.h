#ifndef HOOI_TENSOR_DISTRIBUTED_SOURCE_H
#define HOOI_TENSOR_DISTRIBUTED_SOURCE_H

#include <functional>

#include "tensor/slabbed_source.h"

namespace hooi {

// Workers that each hold a slab of the last mode.
struct SlabHolders {
  Shape counts;
  bool any_sparse;
  // Their answers, in order, which are good until the next call.
  std::function<std::vector<DenseView>(const SlabRequest&)> ask;
};

class DistributedSource final : public SlabbedSource {
 public:
  DistributedSource(const Runtime& runtime, const Shape& shape, double norm, SlabHolders workers);

  double distance_rounding() override;

 protected:
  void pass(const SlabRequest& request, size_t slab_mode, AnswerBuilder& answer) override;

 private:
  SlabHolders workers_;
};

}  // namespace hooi

#endif
