#include "kernels/kernel_table.h"

#ifdef HOOI_X86_KERNELS
#define HOOI_TARGET __attribute__((target("avx2,fma")))
#define HOOI_VECTOR_BYTES 32
#define HOOI_VECTOR_REGISTERS 16
#include "kernels/simd/table.h"

const hooi::KernelTable& hooi::avx2_kernels() {
  static constexpr KernelTable table = make_table("avx2");
  return table;
}
#endif
