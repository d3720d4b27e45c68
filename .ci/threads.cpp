// Runs every threaded kernel, for ThreadSanitizer. Results must not depend on the threads.
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <vector>

#include "kernels/cross_product.h"
#include "kernels/kernel_table.h"
#include "kernels/mode_product.h"
#include "kernels/scan.h"
#include "kernels/symmetry.h"
#include "kernels/tridiagonal.h"

using namespace hooi;

namespace {

constexpr std::size_t kSide = 83;
constexpr std::size_t kRank = 7;

std::vector<double> run_kernels(const Runtime& runtime, const std::vector<double>& x) {
  std::vector<double> results{summarize_cells(runtime, x.data(), x.size()).norm};
  std::vector<double> out(kSide * kSide * kRank);
  const auto keep = [&] { results.insert(results.end(), out.begin(), out.end()); };
  const StridedMatrix u = StridedMatrix::unfolding(x.data(), {1, kSide, kRank}, 1);
  for (const ModeSplit split : {ModeSplit{1, kSide, kSide * kSide}, ModeSplit{kSide, kSide, kSide},
                                ModeSplit{kSide * kSide, kSide, 1}}) {
    mode_product(runtime, x.data(), split, u, out.data());
    keep();
    results.push_back(mode_product_distance(runtime, x.data(), split, u, out.data(), 0.5));
    for (const Precision precision : {Precision::kSingle, Precision::kDouble}) {
      gram_matrix(runtime, StridedMatrix::unfolding(x.data(), split, 1), precision, out.data());
      keep();
    }
  }
  TridiagonalForm(runtime, out.data(), kSide).apply_basis(out.data(), kSide);
  keep();
  const auto cell = find_asymmetry(runtime, x.data(), {1, kSide, 1, kSide}, 0, 0);
  results.push_back(static_cast<double>(cell.value_or(0)));
  return results;
}

bool failure_is_passed_on(const Runtime& runtime) {
  const auto fail = [](std::size_t item, std::size_t) {
    if (item == 50) throw std::runtime_error("stop");
  };
  try {
    parallel_reduce(runtime, {100, 1e9}, fail, [](std::size_t, std::size_t) {});
  } catch (const std::runtime_error&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  std::vector<double> x(kSide * kSide * kSide);
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::sin(static_cast<double>(i * i % 9973));
  for (const KernelTable* table : available_kernels()) {
    Runtime runtime;
    runtime.kernels = table;
    const std::vector<double> serial = run_kernels(runtime, x);
    runtime.threads = 4;
    if (!failure_is_passed_on(runtime) || run_kernels(runtime, x) != serial) return 1;
    std::printf("The %s kernels give the same on four threads.\n", table->name);
  }
}
