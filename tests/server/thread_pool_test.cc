#include "server/base/thread_pool.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <string>

#include "tests/server/support/waiting.h"

namespace ballast {
namespace {

Tenant AmongOthers(const std::string& name) { return {.name = name, .has_neighbours = true}; }

int TakeAll(Shares& shares, const Tenant& tenant) {
  int taken = 0;
  for (; shares.Allow(tenant); ++taken) shares.Take(tenant);
  return taken;
}

TEST(SharesTest, ATenantAloneMayTakeAllAndOneAmongOthersLeavesHalf) {
  Shares whole(100);
  EXPECT_EQ(TakeAll(whole, {.name = "a"}), 100);
  Shares shared(100);
  EXPECT_EQ(TakeAll(shared, AmongOthers("a")), 50);
  EXPECT_EQ(TakeAll(shared, AmongOthers("b")), 25);
  shared.GiveBack(AmongOthers("a"), 50);
  EXPECT_EQ(TakeAll(shared, AmongOthers("b")), 25);
}

// Keeps one of a pool's threads busy.
class Blocker {
 public:
  void Occupy(ThreadPool& pool, const Tenant& tenant) {
    ASSERT_TRUE(pool.TryPost(tenant, 0, [this] {
      started_.count_down();
      released_.wait();
    }));
    started_.wait();
  }
  void Release() { released_.count_down(); }

 private:
  std::latch started_{1};
  std::latch released_{1};
};

TEST(ThreadPoolTest, RefusesWhatWouldWaitBeyondItsLimitsAndRunsTheRest) {
  std::atomic<int> ran = 0;
  Blocker blocker;
  {
    ThreadPool pool({.threads = 1, .max_waiting_tasks = 2, .max_waiting_bytes = 100});
    blocker.Occupy(pool, {});
    const auto task = [&] { ++ran; };
    EXPECT_TRUE(pool.TryPost({}, 60, task));
    EXPECT_FALSE(pool.TryPost({}, 60, task));
    EXPECT_TRUE(pool.TryPost({}, 40, task));
    EXPECT_FALSE(pool.TryPost({}, 0, task));
    blocker.Release();
  }
  EXPECT_EQ(ran, 2);
}

TEST(ThreadPoolTest, TenantsTakeTurnsAndOneCannotFillTheWaitingRoom) {
  std::string order;
  Blocker blocker;
  {
    ThreadPool pool({.threads = 1, .max_waiting_tasks = 8, .max_waiting_bytes = 100});
    blocker.Occupy(pool, AmongOthers("a"));
    for (const char* name : {"a", "b"}) {
      while (pool.TryPost(AmongOthers(name), 1, [&order, name] { order += name; })) {
      }
    }
    blocker.Release();
  }
  EXPECT_EQ(order, "babaaa");
}

TEST(ThreadPoolTest, ATenantsLongTasksLeaveAThreadForItsNeighbour) {
  std::atomic<bool> second_ran = false;
  std::atomic<bool> neighbour_ran = false;
  Blocker blocker;
  {
    ThreadPool pool({.threads = 2, .max_waiting_bytes = 1});
    blocker.Occupy(pool, AmongOthers("a"));
    EXPECT_TRUE(pool.TryPost(AmongOthers("a"), 0, [&] { second_ran = true; }));
    EXPECT_TRUE(pool.TryPost(AmongOthers("b"), 0, [&] { neighbour_ran = true; }));
    EXPECT_TRUE(Eventually([&] { return neighbour_ran.load(); }));
    EXPECT_FALSE(second_ran);
    blocker.Release();
  }
  EXPECT_TRUE(second_ran);
}

}  // namespace
}  // namespace ballast
