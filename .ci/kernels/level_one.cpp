// Kernels of one or two vectors, and the scans of cells.
#include <cmath>

#include "harness.h"
#include "kernels/scan.h"
#include "kernels/symmetry.h"

namespace hooi::test {
namespace {

// Past every remainder of four chains of the widest vector, twice.
constexpr size_t kLongestVector = 9 * kWidestVector;

void dot_and_distance(const KernelTable& kernels) {
  for (size_t n = 0; n <= kLongestVector; ++n) {
    const Values x = random_values(n + 1), y = random_values(n + 1);
    double dot = 0, distance = 0;
    for (size_t i = 0; i < n; ++i) {
      dot += x[i + 1] * y[i];
      distance += (0.3 * x[i + 1] - y[i]) * (0.3 * x[i + 1] - y[i]);
    }
    expect_near({kernels.dot(x.data() + 1, y.data(), n),
                 kernels.squared_distance(0.3, x.data() + 1, y.data(), n)},
                {dot, distance}, {n});
  }
}

void scaled_sum(const KernelTable& kernels) {
  for (size_t n = 0; n <= kLongestVector; ++n) {
    const Values x = random_values(n);
    Values y = random_values(n + kWidestVector), expected = y;
    for (size_t i = 0; i < n; ++i) expected[i + 1] += 0.3 * x[i];
    kernels.add_scaled(0.3, x.data(), y.data() + 1, n);
    expect_near(y, expected, {n});
  }
}

void cell_summary(const KernelTable& kernels) {
  for (const size_t missing : {0, 1}) {
    Values x = random_values(500009);
    if (missing > 0) x[123457] = std::nan("");
    double squares = 0;
    for (const double cell : x) squares += std::isnan(cell) ? 0 : cell * cell;
    const Values found = same_on_threads(kernels, [&](const Runtime& runtime) {
      const CellSummary summary = summarize_cells(runtime, x.data(), x.size());
      return Values{summary.norm, static_cast<double>(summary.missing)};
    });
    expect_near(found, {std::sqrt(squares), static_cast<double>(missing)}, {missing});
  }
}

void first_asymmetry(const KernelTable& kernels) {
  const size_t side = 67, slices = 53;
  Values x = random_values(side * side * slices);
  const auto at = [&](size_t i, size_t j, size_t s) { return i + side * (j + side * s); };
  for (size_t s = 0; s < slices; ++s) {
    for (size_t j = 0; j < side; ++j) {
      for (size_t i = 0; i < j; ++i) x[at(i, j, s)] = x[at(j, i, s)];
    }
  }
  const auto find = [&](const Runtime& runtime) {
    const auto cell = find_asymmetry(runtime, x.data(), {1, side, 1, slices}, 0, 0);
    return Values{cell ? static_cast<double>(*cell) : -1};
  };
  expect_near(same_on_threads(kernels, find), {-1}, {side, slices});
  x[at(66, 5, 31)] = x[at(9, 2, 47)] = 2;
  expect_near(same_on_threads(kernels, find), {static_cast<double>(at(66, 5, 31))}, {side, slices});
}

const Case kLevelOneCases[] = {{"dot and squared_distance", dot_and_distance},
                               {"add_scaled", scaled_sum},
                               {"summarize_cells", cell_summary},
                               {"find_asymmetry", first_asymmetry}};

}  // namespace
}  // namespace hooi::test
