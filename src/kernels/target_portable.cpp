#include "kernels/kernel_table.h"

// Sixteen-byte vectors are SSE2 on x86-64 and NEON on ARM.
#define HOOI_TARGET
#define HOOI_VECTOR_BYTES 16
#define HOOI_VECTOR_REGISTERS 16
#include "kernels/simd/table.h"

const hooi::KernelTable& hooi::portable_kernels() {
  static constexpr KernelTable table = make_table("portable");
  return table;
}
