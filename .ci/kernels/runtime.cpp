// The threads themselves, and what the system says of the machine.
#include <stdexcept>

#include "harness.h"
#include "kernels/machine.h"

namespace hooi::test {
namespace {

constexpr Workload kCostlyItems{100, 1e9};

void ordered_merges(const KernelTable& kernels) {
  const Values found = same_on_threads(kernels, [](const Runtime& runtime) {
    Values merged, computed(worker_count(runtime, kCostlyItems));
    parallel_reduce(
        runtime, kCostlyItems,
        [&](size_t item, size_t worker) { computed[worker] = static_cast<double>(item); },
        [&](size_t, size_t worker) { merged.push_back(computed[worker]); });
    return merged;
  });
  Values expected;
  for (size_t item = 0; item < kCostlyItems.items; ++item) {
    expected.push_back(static_cast<double>(item));
  }
  expect_near(found, expected, {kCostlyItems.items});
}

void failure_of_a_task(const KernelTable& kernels) {
  const auto fail = [](size_t item, size_t) {
    if (item == 50) throw std::domain_error("stop");
  };
  const Values is_passed_on = same_on_threads(kernels, [&](const Runtime& runtime) {
    try {
      parallel_reduce(runtime, kCostlyItems, fail, [](size_t, size_t) {});
    } catch (const std::domain_error&) {
      return Values{1};
    }
    return Values{0};
  });
  expect_near(is_passed_on, {1}, {kCostlyItems.items});
}

void memory_of_the_machine(const KernelTable&) {
  const bool is_plausible = physical_memory() > 1e8 && physical_memory() < 1e15;
  expect_near({is_plausible ? 1.0 : 0.0}, {1}, {});
}

const Case kRuntimeCases[] = {{"parallel_reduce merges in order", ordered_merges},
                              {"a task's exception reaches the caller", failure_of_a_task},
                              {"physical_memory", memory_of_the_machine}};

}  // namespace
}  // namespace hooi::test
