#include "kernels/kernel_table.h"

namespace hooi {

const std::vector<const KernelTable*>& available_kernels() {
  static const std::vector<const KernelTable*> tables = [] {
    std::vector<const KernelTable*> found;
#ifdef HOOI_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      if (__builtin_cpu_supports("avx512f")) found.push_back(&avx512_kernels());
      found.push_back(&avx2_kernels());
    }
#endif
    found.push_back(&portable_kernels());
    return found;
  }();
  return tables;
}

}  // namespace hooi
