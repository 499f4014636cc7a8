#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "server/base/shares.h"

namespace ballast {

// Runs tasks on threads that it starts as they are needed. Tenants take turns, and each has its
// share of the threads and of the waiting room. A tenant's own tasks start in order of arrival.
// Thread-safe.
class ThreadPool {
 public:
  struct Options {
    int threads = 1;
    int64_t max_waiting_tasks = 1024;
    int64_t max_waiting_bytes = 0;
    bool low_priority = false;
  };

  explicit ThreadPool(const Options& options) : options_(options) {}

  // Runs the tasks that are still waiting.
  ~ThreadPool();

  // Queues a task that holds `bytes` of memory, unless too much is waiting already.
  [[nodiscard]] bool TryPost(const Tenant& tenant, int64_t bytes, std::function<void()> task);

  // Queues a task of the server's own, whatever is waiting.
  void Post(std::function<void()> task);

 private:
  struct Task {
    Tenant tenant;
    int64_t bytes;
    std::function<void()> run;
  };

  struct Queue {
    std::deque<Task> tasks;
    int64_t last_turn = 0;
  };

  void Work();

  // These require `mutex_`.
  void Enqueue(Task task);
  Queue* NextInTurn();  // Null if no task may start.

  const Options options_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::map<std::string, Queue> queues_;  // By tenant.
  Shares running_{options_.threads};
  Shares waiting_{options_.max_waiting_tasks};
  Shares waiting_bytes_{options_.max_waiting_bytes};
  int64_t turns_ = 0;
  int64_t unfinished_ = 0;
  bool closing_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace ballast
