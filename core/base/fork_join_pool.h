#pragma once

#include <functional>
#include <memory>

namespace ballast {

// Threads that stay alive from one piece of parallel work to the next.
class ForkJoinPool {
 public:
  explicit ForkJoinPool(int size);
  ~ForkJoinPool();

  // Calls `work` in parallel with each index below the size, and returns when all calls have.
  // Meanwhile the caller's thread calls `heartbeat`, if it is given, ten times a second.
  void Run(const std::function<void(int)>& work, const std::function<void()>& heartbeat = {});

 private:
  struct Threads;

  const int size_;
  std::unique_ptr<Threads> threads_;
};

}  // namespace ballast
