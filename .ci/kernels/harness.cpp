// Runs every case on every table. The arguments name the tables that must be there.
#include "harness.h"

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>

namespace hooi::test {
namespace {

// What the running case has done.
struct Tally {
  size_t values = 0;
  bool asked_for_threads = false;
  bool started_threads = false;
} tally;

auto& all_cases() {
  static std::vector<std::pair<const char*, void (*)(const KernelTable&)>> cases;
  return cases;
}

// Knuth's linear congruential generator, which is the same on every system.
std::uint64_t random_bits() {
  static std::uint64_t state = 0;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return state >> 11;
}

bool passes_all_cases(const KernelTable& kernels) {
  size_t values = 0;
  size_t failures = 0;
  for (const auto& [name, run] : all_cases()) {
    tally = {};
    try {
      run(kernels);
      if (tally.values == 0) throw std::runtime_error("nothing was compared");
      if (tally.asked_for_threads && !tally.started_threads) {
        throw std::runtime_error("no thread started");
      }
    } catch (const std::exception& failure) {
      std::printf("FAILED: %s, %s: %s\n", kernels.name, name, failure.what());
      ++failures;
    }
    values += tally.values;
  }
  std::printf("The %s kernels pass %zu of %zu cases, on %zu values.\n", kernels.name,
              all_cases().size() - failures, all_cases().size(), values);
  return failures == 0;
}

}  // namespace

Case::Case(const char* name, void (*run)(const KernelTable&)) {
  all_cases().emplace_back(name, run);
}

Values random_values(size_t count) {
  Values values(count);
  for (double& value : values) value = static_cast<double>(random_bits()) * 0x1p-52 - 1;
  return values;
}

size_t random_below(size_t limit) { return (random_bits() >> 21) % limit; }

void expect_near(const Values& found, const Values& expected, Sizes sizes, double tolerance) {
  if (found.size() != expected.size()) throw std::runtime_error("the lengths differ");
  tally.values += found.size();
  for (size_t i = 0; i < found.size(); ++i) {
    if (std::abs(found[i] - expected[i]) <= tolerance * (1 + std::abs(expected[i]))) continue;
    char text[128];
    std::snprintf(text, sizeof text, "value %zu is %.17g, not %.17g, at sizes", i, found[i],
                  expected[i]);
    std::string message = text;
    for (const size_t size : sizes) message += " " + std::to_string(size);
    throw std::runtime_error(message);
  }
}

Values same_on_threads(const KernelTable& kernels,
                       const std::function<Values(const Runtime&)>& compute) {
  Runtime runtime;
  runtime.kernels = &kernels;
  Values serial = compute(runtime);
  runtime.threads = 4;
  const Values threaded = compute(runtime);
  tally.asked_for_threads = true;
  if (runtime.pool) tally.started_threads = true;
  if (threaded.size() != serial.size() ||
      std::memcmp(threaded.data(), serial.data(), serial.size() * sizeof(double)) != 0) {
    throw std::runtime_error("one thread and four give different results");
  }
  return serial;
}

}  // namespace hooi::test

int main(int count, char** arguments) {
  bool passed = true;
  std::vector<std::string> names;
  for (const hooi::KernelTable* kernels : hooi::available_kernels()) {
    passed = hooi::test::passes_all_cases(*kernels) && passed;
    names.emplace_back(kernels->name);
  }
  if (names != std::vector<std::string>(arguments + 1, arguments + count)) {
    std::printf("FAILED: these are not the tables that the arguments name.\n");
    return 1;
  }
  return passed ? 0 : 1;
}
