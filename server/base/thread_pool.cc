#include "server/base/thread_pool.h"

#include <algorithm>
#include <utility>

#include "server/base/threads.h"

namespace ballast {

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  threads_.clear();
}

bool ThreadPool::TryPost(const Tenant& tenant, int64_t bytes, std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  if (!waiting_.Allow(tenant) || !waiting_bytes_.Allow(tenant, bytes)) return false;
  Enqueue({.tenant = tenant, .bytes = bytes, .run = std::move(task)});
  return true;
}

void ThreadPool::Post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  Enqueue({.bytes = 0, .run = std::move(task)});
}

void ThreadPool::Enqueue(Task task) {
  waiting_.Take(task.tenant);
  waiting_bytes_.Take(task.tenant, task.bytes);
  Queue& queue = queues_[task.tenant.name];
  queue.tasks.push_back(std::move(task));
  ++unfinished_;
  if (!closing_ && std::ssize(threads_) < std::min<int64_t>(unfinished_, options_.threads)) {
    threads_.emplace_back([this] { Work(); });
  }
  wake_.notify_one();
}

ThreadPool::Queue* ThreadPool::NextInTurn() {
  Queue* next = nullptr;
  for (auto& [name, queue] : queues_) {
    if (queue.tasks.empty() || !running_.Allow(queue.tasks.front().tenant)) continue;
    if (next == nullptr || queue.last_turn < next->last_turn) next = &queue;
  }
  return next;
}

void ThreadPool::Work() {
  if (options_.low_priority) LowerThreadPriority();
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return closing_ || NextInTurn() != nullptr; });
    Queue* const queue = NextInTurn();
    if (queue == nullptr) return;  // Any tasks that are left fall to the threads still at work.
    Task task = std::move(queue->tasks.front());
    queue->tasks.pop_front();
    queue->last_turn = ++turns_;
    waiting_.GiveBack(task.tenant);
    waiting_bytes_.GiveBack(task.tenant, task.bytes);
    running_.Take(task.tenant);
    if (NextInTurn() != nullptr) wake_.notify_one();  // One task's end can let two start.
    lock.unlock();
    std::exchange(task.run, nullptr)();
    lock.lock();
    running_.GiveBack(task.tenant);
    --unfinished_;
  }
}

}  // namespace ballast
