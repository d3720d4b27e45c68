#include "kernels/thread_pool.h"

#include <chrono>

namespace hooi {
namespace {

// A helper stays awake through the serial steps between two parallel ones.
constexpr std::chrono::microseconds kStayAwake{1000};
// Between checks on workers that are slow to finish.
constexpr std::chrono::microseconds kShortSleep = kStayAwake / 10;

// Returns whether `is_done` came true in time.
template <class Condition>
bool spin_until(const Condition& is_done) {
  const auto deadline = std::chrono::steady_clock::now() + kStayAwake;
  for (unsigned turn = 1; !is_done(); ++turn) {
    if (turn % kSpinsPerYield != 0) continue;
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::yield();
  }
  return true;
}

}  // namespace

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::help() {
  const auto is_needed = [this] { return openings_ > 0 || closing_; };
  for (;;) {
    const bool is_awake = spin_until(is_needed);
    std::unique_lock<std::mutex> lock(mutex_, std::defer_lock);
    if (!spin_until([&] { return lock.try_lock(); })) lock.lock();
    if (!is_awake) wake_.wait(lock, is_needed);
    if (closing_) return;
    if (openings_ == 0) continue;
    const std::size_t worker = openings_--;
    const auto& work = *work_;
    ++busy_;
    lock.unlock();
    work(worker);
    --busy_;
  }
}

void ThreadPool::run(std::size_t workers, const std::function<void(std::size_t)>& work) {
  try {
    while (helpers_.size() + 1 < workers) helpers_.emplace_back(&ThreadPool::help, this);
  } catch (const std::exception&) {
    workers = helpers_.size() + 1;  // The threads that did start take all the work.
  }
  const auto open = [&](std::size_t openings) {
    const std::lock_guard<std::mutex> lock(mutex_);
    work_ = &work;
    openings_ = openings;
  };
  open(workers - 1);
  wake_.notify_all();
  work(0);
  open(0);
  while (!spin_until([this] { return busy_ == 0; })) std::this_thread::sleep_for(kShortSleep);
}

}  // namespace hooi
