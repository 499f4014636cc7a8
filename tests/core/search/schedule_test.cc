#include "core/search/schedule/schedule.h"

#include <gtest/gtest.h>

#include "core/search/first_plan.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/schedule/job_inserter.h"
#include "tests/core/search/flows.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"

namespace ballast {
namespace {

// A shop without buffers, with one more feature for each bit of `kind`.
ProblemData BlockingShop(int kind, int jobs, Random& random) {
  ProblemData shop = RandomJobShop(jobs, 4, /*spread=*/0, random);
  if ((kind & 1) != 0) shop = WithSecondModes(std::move(shop), random);
  if ((kind & 2) != 0) shop = WithFamilies(std::move(shop), 30, random);
  for (const Link& link : shop.links) {
    shop.activities[link.to.activity].family = shop.activities[link.from.activity].family;
  }
  shop = WithoutBuffers(std::move(shop));
  if ((kind & 4) == 0) return shop;
  shop.resources.push_back({.id = "crew", .capacity = 4});
  for (Activity& activity : shop.activities) {
    const Demand crew{static_cast<int>(shop.resources.size()) - 1, random.Between(1, 2)};
    activity.demands.push_back(crew);
    for (Mode& mode : activity.modes) mode.demands.push_back(crew);
  }
  return shop;
}

class ScheduleTest : public testing::Test {
 protected:
  void Begin(ProblemData data) {
    traits_ = std::make_unique<Traits>(problem_.emplace(std::move(data)));
    const Flow flow = FindFirstPlan(*traits_, {}, {}).candidate.value().flow;
    schedule_ = std::make_unique<Schedule>(*traits_, flow, /*seed=*/1);
  }

  // Removes some job that lies wholly in the focus, if it draws one.
  std::vector<int> RemoveJob() {
    const Components& jobs = traits_->ties().components();
    const std::span<const int> focus = schedule_->focus();
    const std::vector<int>& job = jobs.members[jobs.of[random_.Pick(focus)]];
    if (!std::ranges::all_of(job, [&](int i) { return schedule_->IsInFocus(i); })) return {};
    for (const int i : job) schedule_->Remove(i);
    return job;
  }

  Flow Saved() const {
    Flow flow;
    schedule_->Save(schedule_->order(), flow);
    return flow;
  }

  // By the temporal network, once the checker has passed the plan.
  double TrueMakespan() const {
    Traits chosen = *traits_;
    chosen.SetModes(schedule_->modes().modes());
    ExpectValid(chosen, Saved());
    return Rebuilder(chosen, {}).Makespan(Saved(), chosen.problem().planning_durations()).value();
  }

  // The least makespan over every gap for each of these steps, which have one machine each.
  float LeastByTryingAll(std::span<const int> job, std::vector<int> followers = {}) {
    if (followers.size() == job.size()) {
      Schedule trial = *schedule_;
      std::span<const int> rest = followers;
      for (const int i : job) rest = trial.Insert(i, 0, rest);
      return trial.Reorder(job) ? Mean(trial.Retime()) : kNoLimit;
    }
    const int ring =
        schedule_->entry(schedule_->first_unit(traits_->claims(job[followers.size()])[0].resource));
    float least = kNoLimit;
    followers.push_back(ring);
    do {
      least = std::min(least, LeastByTryingAll(job, followers));
      followers.back() = schedule_->turn(followers.back()).next;
    } while (followers.back() != ring);
    return least;
  }

  static constexpr float kNoLimit = 1e9;
  Random random_{1};
  std::optional<Problem> problem_;
  std::unique_ptr<Traits> traits_;
  std::unique_ptr<Schedule> schedule_;
};

TEST_F(ScheduleTest, EditsKeepAPlanWhoseTimesAreThoseOfAFreshComputation) {
  int changes = 0;
  for (int trial = 0; trial < 16 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    Begin(BlockingShop(trial % 8, /*jobs=*/12, random_));
    JobInserter inserter(*traits_, *schedule_);
    for (int step = 0; step < 25; ++step) {
      const double makespan = TrueMakespan();
      EXPECT_NEAR(schedule_->Focus(random_.Unit(), trial < 8 ? 48 : 28), makespan, 1e-2);
      const Flow before = Saved();
      const std::vector<int> job = RemoveJob();
      if (job.empty()) continue;
      if (inserter.Insert({job, schedule_->Retime(), kNoLimit}, random_) && random_.Chance(0.7)) {
        schedule_->Keep();
        EXPECT_LE(Mean(schedule_->Retime()), TrueMakespan() + 1e-2);
        changes += Saved() != before ? 1 : 0;
      } else {
        schedule_->Undo();
        EXPECT_EQ(Saved(), before);
        EXPECT_EQ(TrueMakespan(), makespan);
      }
    }
  }
  EXPECT_GT(changes, 80);
}

TEST_F(ScheduleTest, AJobNearlyAlwaysGoesToTheBestOfAllPlaces) {
  constexpr int kTrials = 60;
  int best = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    Begin(BlockingShop(0, /*jobs=*/5, random_));
    schedule_->Focus(0, 20);
    const std::vector<int> job = RemoveJob();
    const Times longest = schedule_->Retime();
    const float least = LeastByTryingAll(job);
    ASSERT_TRUE(JobInserter(*traits_, *schedule_).Insert({job, longest, kNoLimit}, random_));
    best += TrueMakespan() < least + 1e-2 ? 1 : 0;
  }
  EXPECT_GE(best, 0.9 * kTrials);
}

TEST_F(ScheduleTest, RefusesTwoJobsThatWouldSwapMachines) {
  ProblemBuilder builder;
  const std::array machines = {builder.AddResource(1), builder.AddResource(1)};
  for (const int first : {0, 1}) {
    const int step = builder.AddActivity(Fixed{5}, {{machines[first], 1}});
    builder.AddPrecedence(step, builder.AddActivity(Fixed{5}, {{machines[1 - first], 1}}));
  }
  Begin(WithoutBuffers(builder.data()));
  schedule_->Focus(0, 4);
  const std::array job = {0, 1};
  for (const int i : job) schedule_->Remove(i);
  // First on the machine where it begins, and last on the other.
  schedule_->Insert(0, 0, std::array{schedule_->first_turn(3)});
  schedule_->Insert(1, 0, std::array{schedule_->entry(1)});
  EXPECT_FALSE(schedule_->Reorder(job));
}

TEST_F(ScheduleTest, GivesUpOnAJobWithEndlessChoicesThatLeadNowhere) {
  constexpr int kSteps = 60;
  ProblemBuilder builder;
  const int oven = builder.AddResource(1);
  std::vector<int> job;
  for (int step = 0; step < kSteps; ++step) {
    Activity& activity = builder.data().activities[job.emplace_back(builder.AddActivity(Fixed{1}))];
    activity.modes = {{"left", activity.duration}, {"right", activity.duration}};
  }
  job.push_back(builder.AddActivity(Fixed{100}, {{oven, 1}}));
  builder.AddActivity(Fixed{100}, {{oven, 1}});
  for (int step = 0; step < kSteps; ++step) builder.AddPrecedence(step, step + 1);
  Begin(builder.data());
  schedule_->Focus(0, kSteps + 2);
  for (const int i : job) schedule_->Remove(i);
  EXPECT_FALSE(JobInserter(*traits_, *schedule_).Insert({job, schedule_->Retime(), 190}, random_));
}

TEST_F(ScheduleTest, LeavesWorkThatMustStartAtOnceOutOfTheFocus) {
  ProblemData shop = BlockingShop(0, /*jobs=*/5, random_);
  shop.activities[8].latest_start = 0;
  Begin(std::move(shop));
  schedule_->Focus(0, 20);
  EXPECT_EQ(schedule_->focus().size(), 19);
  EXPECT_LT(schedule_->position(8), 0);
}

}  // namespace
}  // namespace ballast
