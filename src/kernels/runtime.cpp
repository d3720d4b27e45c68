#include "kernels/runtime.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <numeric>
#include <thread>
#include <vector>

#include "kernels/thread_pool.h"

namespace hooi {
namespace {

// Starting a thread, and handing a step to one that runs, take about as long as reading this many
// cells.
constexpr double kCostOfThread = 2e5;
constexpr double kCostOfStep = 3e4;

void run_workers(const Runtime& runtime, Workload load, std::atomic<bool>& stopped,
                 const Task& task) {
  std::atomic<std::size_t> next{0};
  std::exception_ptr failure;
  const auto work = [&](std::size_t worker) {
    try {
      for (std::size_t item = next++; item < load.items && !stopped; item = next++) {
        task(item, worker);
        if (worker == 0) runtime.poll();
      }
    } catch (...) {
      if (!stopped.exchange(true)) failure = std::current_exception();
    }
  };
  const std::size_t workers = worker_count(runtime, load);
  if (workers == 1) {
    work(0);
  } else {
    if (!runtime.pool) runtime.pool = std::make_shared<ThreadPool>();
    runtime.pool->run(workers, work);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace

std::size_t worker_count(const Runtime& runtime, Workload load) {
  const double worthwhile = std::min(load.cost / (runtime.pool ? kCostOfStep : kCostOfThread),
                                     static_cast<double>(runtime.threads));
  return std::max<std::size_t>(1, std::min(load.items, static_cast<std::size_t>(worthwhile)));
}

void parallel_for(const Runtime& runtime, Workload load, const Task& task) {
  std::atomic<bool> stopped{false};
  run_workers(runtime, load, stopped, task);
}

void parallel_reduce(const Runtime& runtime, Workload load, const Task& compute,
                     const Task& merge) {
  std::atomic<bool> stopped{false};
  std::atomic<std::size_t> turn{0};
  run_workers(runtime, load, stopped, [&](std::size_t item, std::size_t worker) {
    compute(item, worker);
    for (unsigned spin = 1; turn != item; ++spin) {
      if (stopped) return;
      if (spin % kSpinsPerYield == 0) std::this_thread::yield();
    }
    merge(item, worker);
    ++turn;
  });
}

double parallel_sum(const Runtime& runtime, Workload load,
                    const std::function<double(std::size_t, std::size_t)>& term) {
  std::vector<double> terms(load.items);
  parallel_for(runtime, load,
               [&](std::size_t item, std::size_t worker) { terms[item] = term(item, worker); });
  return static_cast<double>(std::accumulate(terms.begin(), terms.end(), 0.0L));
}

Runtime worker_runtime(const Runtime& runtime) {
  Runtime serial;
  serial.kernels = runtime.kernels;
  return serial;
}

}  // namespace hooi
