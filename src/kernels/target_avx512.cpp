#include "kernels/kernel_table.h"

#ifdef HOOI_X86_KERNELS
#define HOOI_TARGET __attribute__((target("avx512f,avx2,fma")))
#define HOOI_VECTOR_BYTES 64
#define HOOI_VECTOR_REGISTERS 32
#include "kernels/simd/table.h"

const hooi::KernelTable& hooi::avx512_kernels() {
  static constexpr KernelTable table = make_table("avx512");
  return table;
}
#endif
