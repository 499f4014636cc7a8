#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <stop_token>
#include <thread>
#include <vector>

#include "server/base/seconds.h"

namespace ballast {

// How many threads this process can run at once.
int CoreCount();

// Makes the calling thread, and those that it starts, give way to the process's other threads.
void LowerThreadPriority();

// Waits for `duration`. Returns false, at once, if a stop is requested.
bool SleepFor(Seconds duration, const std::stop_token& stop);

// Runs tasks in order of arrival, on threads that it starts as they are needed. Thread-safe.
class ThreadPool {
 public:
  struct Options {
    int threads = 1;
    size_t max_waiting_tasks = 1024;
    size_t max_waiting_bytes = 0;
    bool low_priority = false;
  };

  explicit ThreadPool(const Options& options) : options_(options) {}

  // Runs the tasks that are still waiting.
  ~ThreadPool();

  // Queues a task that holds `bytes` of memory, unless too much is waiting already.
  [[nodiscard]] bool TryPost(size_t bytes, std::function<void()> task);

  // Queues a task whatever is waiting.
  void Post(std::function<void()> task);

 private:
  struct Waiting {
    size_t bytes;
    std::function<void()> task;
  };

  void Enqueue(Waiting waiting);  // Requires `mutex_`.
  void Work();

  const Options options_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Waiting> waiting_;
  size_t waiting_bytes_ = 0;
  size_t idle_threads_ = 0;
  bool closing_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace ballast
