#ifndef HOOI_KERNELS_CROSS_PRODUCT_H
#define HOOI_KERNELS_CROSS_PRODUCT_H

#include "kernels/runtime.h"
#include "kernels/strided.h"

namespace hooi {

// Single precision expects entries no larger than about 1, and drops those below 1e-18.
enum class Precision { kSingle, kDouble };

// Writes a a' to the column-major `out`, at half the cost of a general product.
void gram_matrix(const Runtime& runtime, const StridedMatrix& a, Precision precision, double* out);

// Writes a b' to the column-major `out`.
void cross_product(const Runtime& runtime, const StridedMatrix& a, const StridedMatrix& b,
                   double* out);

}  // namespace hooi

#endif
