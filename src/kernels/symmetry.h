#ifndef HOOI_KERNELS_SYMMETRY_H
#define HOOI_KERNELS_SYMMETRY_H

#include <cstddef>
#include <optional>
#include <vector>

#include "kernels/runtime.h"

namespace hooi {

// Sets of symmetric modes, each in increasing order.
using ModeGroups = std::vector<std::vector<std::size_t>>;

// A tensor of shape left x size x middle x size x right.
struct ModePair {
  std::size_t left, size, middle, right;
};

// The first cell that differs from its mirror image by more than tolerance * (|cell| + floor), or
// is missing when its mirror image is not.
std::optional<std::size_t> find_asymmetry(const Runtime& runtime, const double* x, ModePair pair,
                                          double tolerance, double floor);

// Gives each set of mirror cells the mean of those that are not missing, or without `average` the
// value of the first. The result is symmetric to the last bit.
void symmetrize(const Runtime& runtime, const double* x, const std::vector<std::size_t>& shape,
                const ModeGroups& groups, bool average, double* result);

}  // namespace hooi

#endif
