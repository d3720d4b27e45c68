#ifndef HOOI_KERNELS_THREAD_POOL_H
#define HOOI_KERNELS_THREAD_POOL_H

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace hooi {

// A waiting thread gives way after this many turns, in case the one that it waits for needs its
// core.
constexpr unsigned kSpinsPerYield = 4096;

// Helper threads that last as long as one call from R, so that a fork never inherits any. A small
// fit has dozens of parallel steps, each shorter than the start of a thread.
class ThreadPool {
 public:
  ThreadPool() = default;
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  // Calls work(0) here, and work(1) to work(workers - 1) on whichever helpers arrive before that
  // returns. `work` must not throw.
  void run(std::size_t workers, const std::function<void(std::size_t)>& work);

 private:
  void help();

  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable wake_;
  const std::function<void(std::size_t)>* work_ = nullptr;
  std::atomic<std::size_t> openings_{0};
  std::atomic<std::size_t> busy_{0};
  std::atomic<bool> closing_{false};
};

}  // namespace hooi

#endif
