#ifndef HOOI_KERNELS_RUNTIME_H
#define HOOI_KERNELS_RUNTIME_H

#include <cstddef>
#include <functional>
#include <memory>

namespace hooi {

class ThreadPool;
struct KernelTable;

// How one call may use the machine.
struct Runtime {
  const KernelTable* kernels = nullptr;
  std::size_t threads = 1;
  // Made when first needed, and gone with the runtime.
  mutable std::shared_ptr<ThreadPool> pool;
  // Called often, on the calling thread only. It throws to stop the work.
  std::function<void()> poll = [] {};
  // Tells the user that an answer is less accurate than usual. For the calling thread only.
  std::function<void(const char*)> warn = [](const char*) {};
};

// Numbered items of work. `cost` is their total, in cells read from memory.
struct Workload {
  std::size_t items;
  double cost;
};

// About this many multiplications, done in vectors, cost as much as reading a cell.
constexpr std::size_t kProductsPerRead = 8;

using Task = std::function<void(std::size_t item, std::size_t worker)>;

// The number of workers that the functions below will use, for sizing scratch memory.
std::size_t worker_count(const Runtime& runtime, Workload load);

// A task may call neither R
// nor BLAS. The first exception stops the other workers and is rethrown.
void parallel_for(const Runtime& runtime, Workload load, const Task& task);

// Each `merge` follows its `compute` on the same worker, one at a time and in item order, so that
// sums do not depend on the number of threads.
void parallel_reduce(const Runtime& runtime, Workload load, const Task& compute, const Task& merge);

// The sum of `term` over the items, taken in item order.
double parallel_sum(const Runtime& runtime, Workload load,
                    const std::function<double(std::size_t item, std::size_t worker)>& term);

// A one-thread runtime that never polls, for calling kernels from inside a task.
Runtime worker_runtime(const Runtime& runtime);

constexpr std::size_t ceil_div(std::size_t n, std::size_t step) { return (n + step - 1) / step; }
constexpr std::size_t round_up(std::size_t n, std::size_t step) { return ceil_div(n, step) * step; }

// [0, total) in equal pieces, but for a shorter last one.
struct Pieces {
  std::size_t total;
  std::size_t step;

  std::size_t count() const { return ceil_div(total, step); }
  std::size_t begin(std::size_t piece) const { return piece * step; }
  std::size_t size(std::size_t piece) const {
    return total - begin(piece) < step ? total - begin(piece) : step;
  }
  std::size_t end(std::size_t piece) const { return begin(piece) + size(piece); }
};

}  // namespace hooi

#endif
