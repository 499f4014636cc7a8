#include "core/base/fork_join_pool.h"

#include <utility>  // Boost 1.74 uses std::exchange without it.

// clang-format off
#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>
// clang-format on
#include <chrono>
#include <future>
#include <vector>

namespace ballast {

struct ForkJoinPool::Threads : boost::asio::thread_pool {
  using thread_pool::thread_pool;
};

ForkJoinPool::ForkJoinPool(int size) : size_(size), threads_(std::make_unique<Threads>(size)) {}

ForkJoinPool::~ForkJoinPool() = default;

void ForkJoinPool::Run(const std::function<void(int)>& work,
                       const std::function<void()>& heartbeat) {
  constexpr std::chrono::milliseconds kBeat(100);
  std::vector<std::future<void>> calls;
  calls.reserve(size_);
  for (int index = 0; index < size_; ++index) {
    std::packaged_task<void()> task([&work, index] { work(index); });
    calls.push_back(task.get_future());
    boost::asio::post(*threads_, [task = std::move(task)]() mutable { task(); });
  }
  for (const std::future<void>& call : calls) {
    while (call.wait_for(kBeat) == std::future_status::timeout) {
      if (heartbeat) heartbeat();
    }
  }
  // Only now may an exception leave, since the other calls refer to the caller's stack.
  for (std::future<void>& call : calls) call.get();
}

}  // namespace ballast
