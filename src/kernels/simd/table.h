#ifndef HOOI_KERNELS_SIMD_TABLE_H
#define HOOI_KERNELS_SIMD_TABLE_H

#include "kernels/simd/cross.h"
#include "kernels/simd/descent.h"
#include "kernels/simd/eigen.h"
#include "kernels/simd/fibres.h"
#include "kernels/simd/level_one.h"
#include "kernels/simd/product.h"
#include "kernels/simd/reflections.h"
#include "kernels/simd/sparse.h"

namespace hooi {
namespace {

template <class T>
constexpr CrossKernels<T> kCrossKernels{kLanes<T>, pack_panels<T>, accumulate_panels<T>};

constexpr KernelTable make_table(const char* name) {
  return {name,
          kCrossKernels<double>,
          kCrossKernels<float>,
          multiply_block,
          dot,
          add_scaled,
          squared_distance,
          reflect,
          reflect_panel,
          bisect,
          twist,
          gather_entries,
          scatter_entries,
          sum_fibres,
          small_product,
          descend};
}

}  // namespace
}  // namespace hooi

#endif
