#include "core/plan/follower_sets.h"

#include <gtest/gtest.h>

namespace ballast {
namespace {

TEST(FollowerSetsTest, RemembersTheLatestFollowersHoweverManyNodesThereAre) {
  // Two chains, of the even and the odd nodes.
  constexpr int kCount = 10'000;
  FollowerSets sets(kCount + 1);
  sets.Reset();
  for (int node = 0; node < kCount; ++node) {
    sets.Begin();
    if (node >= 2) sets.Gather(node - 2);
    sets.Enter(node);
  }
  sets.Begin();
  sets.Gather(kCount - 1);
  sets.Gather(kCount);  // Never entered.
  for (int node = 0; node <= kCount; ++node) {
    if (node % 2 == 0 || node > kCount - 4000) {
      ASSERT_EQ(sets.Contains(node), node % 2 == 1) << node;
    }
  }
}

}  // namespace
}  // namespace ballast
