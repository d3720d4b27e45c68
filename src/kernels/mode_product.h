#ifndef HOOI_KERNELS_MODE_PRODUCT_H
#define HOOI_KERNELS_MODE_PRODUCT_H

#include "kernels/runtime.h"
#include "kernels/strided.h"

namespace hooi {

// y[i, j, s] = sum over k of x[i, k, s] * u(k, j), for x of shape `split`.
void mode_product(const Runtime& runtime, const double* x, ModeSplit split, const StridedMatrix& u,
                  double* y);

// The squared distance from that product to target_scale * target. The product is not stored.
double mode_product_distance(const Runtime& runtime, const double* x, ModeSplit split,
                             const StridedMatrix& u, const double* target, double target_scale);

}  // namespace hooi

#endif
