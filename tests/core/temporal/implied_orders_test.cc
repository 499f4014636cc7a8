#include "core/temporal/implied_orders.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "core/base/random.h"

namespace ballast {
namespace {

// Each leads forwards by at most `reach` activities.
std::vector<StartAfter> RandomOrders(int count, int reach, Random& random) {
  std::vector<StartAfter> orders;
  for (int k = 0; k < 4 * count; ++k) {
    const int to = random.Between(1, count - 1);
    const int from = random.Between(std::max(0, to - reach), to - 1);
    orders.push_back(
        {{from, random.Chance(0.7) ? End::kFinish : End::kStart}, to, random.Chance(0.7)});
  }
  std::ranges::stable_sort(orders, {}, &StartAfter::to);
  return orders;
}

std::vector<int> InOrder(int count) {
  std::vector<int> ranks(count);
  std::iota(ranks.begin(), ranks.end(), 0);
  return ranks;
}

// Whether the orders that are not `dropped` put the start of `asked.to` after `asked.from`.
bool Follows(std::span<const StartAfter> orders, const std::vector<bool>& dropped, int count,
             const StartAfter& asked) {
  std::vector<bool> is_later(count);
  for (size_t k = 0; k < orders.size(); ++k) {
    const Event from = orders[k].from;
    const bool begins = from == asked.from || from == FinishOf(asked.from.activity);
    if (!dropped[k] && (begins || is_later[from.activity])) is_later[orders[k].to] = true;
  }
  return is_later[asked.to];
}

TEST(ImpliedOrders, DropsAllThatFollowFromTheRestAndNoOthers) {
  Random random(1);
  for (const int count : {2, 5, 20, 400}) {
    for (const int reach : {3, 30, 400}) {
      const std::vector<StartAfter> orders = RandomOrders(count, reach, random);
      StepMeter meter;
      const std::vector<bool> implied = FindImpliedOrders(orders, InOrder(count), meter);
      for (size_t k = 0; k < orders.size(); ++k) {
        std::vector<bool> dropped = implied;
        dropped[k] = true;
        ASSERT_EQ(implied[k], orders[k].is_doubtful && Follows(orders, dropped, count, orders[k]))
            << count << " " << reach << " " << k;
      }
    }
  }
}

TEST(ImpliedOrders, AnOrderDoesNotFollowFromItselfThroughATie) {
  const std::vector<StartAfter> orders = {
      {StartOf(0), 1, false}, {StartOf(1), 0, false}, {StartOf(0), 2, true}};
  StepMeter meter;
  EXPECT_THAT(FindImpliedOrders(orders, std::vector{0, 0, 1}, meter), testing::Each(false));
}

TEST(ImpliedOrders, WorkGrowsWithTheSizeWhereOrdersAreLocal) {
  Random random(2);
  const auto steps = [&](int count) {
    StepMeter meter;
    FindImpliedOrders(RandomOrders(count, 200, random), InOrder(count), meter);
    return meter.steps();
  };
  EXPECT_LE(steps(20'000), 12 * steps(2'000));
}

}  // namespace
}  // namespace ballast
