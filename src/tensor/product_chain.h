#ifndef HOOI_TENSOR_PRODUCT_CHAIN_H
#define HOOI_TENSOR_PRODUCT_CHAIN_H

#include <cstdint>
#include <optional>
#include <vector>

#include "tensor/factor.h"

namespace hooi {

// Projects one tensor on several factors, a mode at a time, and keeps the partial products. The
// newest factor goes first, since it will be replaced last. At order d a pass over the data then
// serves d - 1 updates, and no sweep needs more than two.
class ProductChain {
 public:
  explicit ProductChain(const Runtime& runtime) : runtime_(runtime) {}

  // The result is good until the next call. Call forget() first if x is not as it was.
  DenseView project(const DenseView& x, const Factors& factors);
  void forget() { length_ = 0; }

 private:
  struct Link {
    size_t mode = 0;
    std::uint64_t serial = 0;
    DenseTensor product;
  };

  const Runtime& runtime_;
  std::vector<Link> links_;  // Those past length_ are kept for their memory.
  size_t length_ = 0;
};

// The mode that a chain would contract first, if any has a factor.
std::optional<size_t> next_mode(const Factors& pending);

// Writes the core multiplied out by the factors, which need not be tall.
void expand(const Runtime& runtime, const DenseView& core, const Factors& factors, double* result);

// The squared distance from x to that tensor, which is never held whole.
double distance_to_model(const Runtime& runtime, const DenseView& x, const DenseView& core,
                         const Factors& factors);

}  // namespace hooi

#endif
