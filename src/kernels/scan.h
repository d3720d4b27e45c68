#ifndef HOOI_KERNELS_SCAN_H
#define HOOI_KERNELS_SCAN_H

#include <cstddef>
#include <optional>

#include "kernels/runtime.h"

namespace hooi {

struct CellSummary {
  double norm = 0;  // Over the finite cells. It neither overflows nor underflows on the way.
  std::size_t missing = 0;
  std::optional<std::size_t> first_infinite;
};

// Ordinary data takes one pass.
CellSummary summarize_cells(const Runtime& runtime, const double* x, std::size_t n);

double sum_of_squares(const Runtime& runtime, const double* x, std::size_t n);

// A power of two that brings `magnitude` near 1. Scaling by it is exact.
double unit_scale(double magnitude);

}  // namespace hooi

#endif
