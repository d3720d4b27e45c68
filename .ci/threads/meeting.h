// Put before each source file of the build for ThreadSanitizer, which sees a race only between
// items that are under way at once. On a busy machine the calling thread would often finish a step
// before any helper arrived, so here no worker starts until each has taken an item.
#ifndef HOOI_CI_THREADS_MEETING_H
#define HOOI_CI_THREADS_MEETING_H

#include <atomic>
#include <chrono>
#include <cstdio>
#include <set>
#include <thread>
#include <utility>

#include "kernels/runtime.h"

namespace hooi {

// One call of a parallel loop.
class Meeting {
 public:
  Meeting(const char* file, int line) : file_(file), line_(line) {}

  void for_each(const Runtime& runtime, Workload load, const Task& task) {
    parallel_for(runtime, load, after_meeting(runtime, load, task));
  }
  void reduce(const Runtime& runtime, Workload load, const Task& compute, const Task& merge) {
    parallel_reduce(runtime, load, after_meeting(runtime, load, compute), merge);
  }
  double sum(const Runtime& runtime, Workload load,
             const std::function<double(std::size_t, std::size_t)>& term) {
    return parallel_sum(runtime, load, after_meeting(runtime, load, term));
  }

 private:
  template <class Function>
  Function after_meeting(const Runtime& runtime, Workload load, const Function& task) {
    const std::size_t workers = worker_count(runtime, load);
    if (workers > 1) report_once();
    return [this, workers, &task](std::size_t item, std::size_t worker) {
      // Any stronger order would tell the sanitizer that the workers had synchronised.
      arrived_.fetch_add(1, std::memory_order_relaxed);
      while (arrived_.load(std::memory_order_relaxed) < workers) {
        std::this_thread::sleep_for(std::chrono::microseconds(20));
      }
      return task(item, worker);
    };
  }

  void report_once() const {
    static std::set<std::pair<const char*, int>> reported;
    if (reported.emplace(file_, line_).second) std::printf("Threads met at %s:%d\n", file_, line_);
  }

  const char* file_;
  int line_;
  std::atomic<std::size_t> arrived_{0};
};

}  // namespace hooi

#define parallel_for Meeting(__FILE__, __LINE__).for_each
#define parallel_reduce Meeting(__FILE__, __LINE__).reduce
#define parallel_sum Meeting(__FILE__, __LINE__).sum

#endif
