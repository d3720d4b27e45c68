// Tests of the kernels that need neither R nor Armadillo, so that they run on other systems too.
// The files of this folder are compiled as one, so their names must be unique across it.
#ifndef HOOI_CI_KERNELS_HARNESS_H
#define HOOI_CI_KERNELS_HARNESS_H

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <vector>

#include "kernels/kernel_table.h"
#include "kernels/runtime.h"

namespace hooi::test {

using std::size_t;
using Values = std::vector<double>;
using Sizes = std::initializer_list<size_t>;

// Defining one adds it to the tests. It runs once for each table that the CPU has.
struct Case {
  Case(const char* name, void (*run)(const KernelTable& kernels));
};

// Uniform from -1 to 1.
Values random_values(size_t count);
size_t random_below(size_t limit);

// For sums of up to some thousands of terms that are about 1 in size.
constexpr double kDoubleRounding = 1e-12;

// Each value is within tolerance * (1 + |expected|). A failure prints `sizes`.
void expect_near(const Values& found, const Values& expected, Sizes sizes,
                 double tolerance = kDoubleRounding);

// What `compute` gives on one thread, which must be what it gives on four, to the last bit. In a
// case that calls this, some call must be large enough for threads to start.
Values same_on_threads(const KernelTable& kernels,
                       const std::function<Values(const Runtime&)>& compute);

}  // namespace hooi::test

#endif
