#include "server/base/threads.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace ballast {

int CoreCount() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void LowerThreadPriority() {
  // On Linux, niceness belongs to a thread. If the call fails, only latency suffers.
  constexpr int kExtraNiceness = 10;
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + kExtraNiceness);
}

bool SleepFor(Seconds duration, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
  return !stop.stop_requested();
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  threads_.clear();
}

bool ThreadPool::TryPost(size_t bytes, std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  const bool full = waiting_.size() >= options_.max_waiting_tasks ||
                    waiting_bytes_ + bytes > options_.max_waiting_bytes;
  if (full) return false;
  Enqueue({.bytes = bytes, .task = std::move(task)});
  return true;
}

void ThreadPool::Post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  Enqueue({.bytes = 0, .task = std::move(task)});
}

void ThreadPool::Enqueue(Waiting waiting) {
  waiting_bytes_ += waiting.bytes;
  waiting_.push_back(std::move(waiting));
  if (!closing_ && waiting_.size() > idle_threads_ && std::ssize(threads_) < options_.threads) {
    threads_.emplace_back([this] { Work(); });
  }
  wake_.notify_one();
}

void ThreadPool::Work() {
  if (options_.low_priority) LowerThreadPriority();
  while (true) {
    std::unique_lock lock(mutex_);
    ++idle_threads_;
    wake_.wait(lock, [this] { return closing_ || !waiting_.empty(); });
    --idle_threads_;
    if (waiting_.empty()) return;
    const Waiting next = std::move(waiting_.front());
    waiting_.pop_front();
    waiting_bytes_ -= next.bytes;
    lock.unlock();
    next.task();
  }
}

}  // namespace ballast
