// Two days of a factory whose people record only starts and finishes, and do as ConsultPlan says.

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/plan/dispatch/dispatcher.h"
#include "tests/core/api/requests.h"
#include "tests/core/properties/properties.h"
#include "tests/support/factory_problem.h"

namespace ballast {
namespace {

constexpr double kTwoDays = 2880;
constexpr double kSlip = 1e-3;  // Minutes.
constexpr int kOrders = 60;

// It fails the test if it is told to do what no factory could.
class Factory {
 public:
  Factory(v1::Problem problem, v1::Plan plan, int seed)
      : record_(std::move(problem)), plan_(std::move(plan)), random_(seed) {
    record_.set_now(0);
    Change([](v1::Problem&) {});
  }

  const v1::Problem& record() const { return record_; }
  const v1::Plan& plan() const { return plan_; }
  int revisions() const { return revisions_; }
  int pauses() const { return pauses_; }
  int changeovers() const { return changeovers_; }

  void Change(const std::function<void(v1::Problem&)>& change) {
    change(record_);
    v1::Problem unstarted = record_;
    for (v1::Activity& activity : *unstarted.mutable_activities()) {
      activity.clear_actual_start();
      activity.clear_actual_finish();
      activity.clear_actual_mode();
    }
    problem_.emplace(ToProblem(unstarted).value());
    while (std::ssize(luck_) < record_.activities_size())
      luck_.push_back(random_.Uniform(0.01, 0.99));
  }

  void RunUntil(double end) {
    while (record_.now() < end && !testing::Test::HasFailure()) {
      const v1::ConsultPlanResponse answer = Consulted(record_, plan_);
      ASSERT_FALSE(answer.has_conflict()) << answer.conflict().description();
      if (answer.has_revised_plan()) plan_ = answer.revised_plan();
      revisions_ +=
          std::ranges::count(answer.findings(), v1::Finding::CODE_REVISED, &v1::Finding::code);
      Obey(answer);
      ASSERT_TRUE(!answer.has_ask_again_at() || answer.ask_again_at() > record_.now());
      WorkUntil(answer.has_ask_again_at() ? std::min(end, answer.ask_again_at()) : end);
    }
  }

  // What the simulator makes of a plan, with the same durations.
  Execution Simulate(const v1::Plan& stated) const {
    Findings findings;
    const Plan plan = ToPlan(stated, *problem_, UnknownIds::kRefuse, {}, "plan", findings);
    std::vector<float> scenario;
    for (int i = 0; i < problem_->activity_count(); ++i) {
      for (const Mode& mode : problem_->activity(i).modes) scenario.push_back(DurationOf(i, mode));
    }
    return Dispatcher(problem_->InModes(plan.modes), plan, {.rows = DurationRows::kByOption})
        .Run(scenario.data(), 1);
  }

 private:
  struct Job {
    int mode;
    int machine;
    double left;
    bool is_paused = false;
  };

  struct Machine {
    int user = -1;  // Until it has finished, and let go of a tank.
    std::string family;
    double ready = 0;
  };

  template <typename Items>
  static int PositionOf(const Items& items, const std::string& id) {
    return static_cast<int>(std::ranges::find(items, id, &Items::value_type::id) - items.begin());
  }

  float DurationOf(int i, const Mode& mode) const {
    return static_cast<float>(mode.duration.Quantile(luck_[i]));
  }

  const Calendar& CalendarOf(int machine) const {
    return *problem_->timing().calendar(problem_->data().resources[machine].calendar);
  }

  double TimeToChangeOver(int machine, const std::string& to) {
    for (const auto& entry : record_.resources(machine).changeovers()) {
      if (entry.from() == machines_[machine].family && entry.to() == to) return entry.time();
    }
    return 0;
  }

  void Obey(const v1::ConsultPlanResponse& answer) {
    for (const v1::Step& step : answer.start_now()) Start(step);
    for (auto& [i, job] : running_) {
      const bool is_paused = std::ranges::count(answer.pause_now(), record_.activities(i).id()) > 0;
      pauses_ += is_paused && !job.is_paused ? 1 : 0;
      job.is_paused = is_paused;
    }
    for (const v1::Changeover& changeover : answer.changeovers()) {
      const int r = PositionOf(record_.resources(), changeover.resource());
      Machine& machine = machines_[r];
      if (machine.family == changeover.to() || changeover.start() > record_.now() + kSlip) continue;
      EXPECT_EQ(machine.user, -1) << changeover.DebugString();
      EXPECT_LE(machine.ready, record_.now() + kSlip) << changeover.DebugString();
      machine.ready = CalendarOf(r).Add(record_.now(), TimeToChangeOver(r, changeover.to()));
      machine.family = changeover.to();
      ++changeovers_;
    }
  }

  void Start(const v1::Step& step) {
    SCOPED_TRACE(step.activity());
    const int i = PositionOf(record_.activities(), step.activity());
    v1::Activity& activity = *record_.mutable_activities(i);
    EXPECT_LE(activity.earliest_start(), record_.now() + kSlip);
    for (const v1::Link& link : record_.links()) {
      if (link.successor() != step.activity()) continue;
      const int before = PositionOf(record_.activities(), link.predecessor());
      EXPECT_TRUE(record_.activities(before).has_actual_finish());
      for (auto& entry : machines_)
        entry.second.user = entry.second.user == before ? -1 : entry.second.user;
    }
    const int mode = PositionOf(activity.modes(), step.mode());
    const int r = PositionOf(record_.resources(), activity.modes(mode).demands().begin()->first);
    EXPECT_FALSE(record_.resources(r).down());
    EXPECT_EQ(machines_[r].user, -1);
    EXPECT_EQ(TimeToChangeOver(r, activity.family()), 0);
    EXPECT_LE(machines_[r].ready, record_.now() + kSlip);
    machines_[r] = {i, activity.family()};
    activity.set_actual_start(record_.now());
    activity.set_actual_mode(step.mode());
    running_[i] = {mode, r, DurationOf(i, problem_->activity(i).modes[mode])};
  }

  // Or until the first finish.
  void WorkUntil(double end) {
    const double now = record_.now();
    for (const auto& [i, job] : running_) {
      EXPECT_TRUE(job.is_paused || !record_.resources(job.machine).down());
      if (!job.is_paused) end = std::min(end, CalendarOf(job.machine).Add(now, job.left));
    }
    for (double time = now + kSlip; time < end - kSlip; time += 1) CheckOperators(time);
    record_.set_now(end);
    for (auto& [i, job] : running_) {
      const Calendar& calendar = CalendarOf(job.machine);
      if (!job.is_paused) job.left -= calendar.WorkBy(end) - calendar.WorkBy(now);
      if (job.left > 1e-7) continue;
      record_.mutable_activities(i)->set_actual_finish(end);
      if (record_.activities(i).holds().empty()) machines_[job.machine].user = -1;
    }
    std::erase_if(running_, [&](const auto& entry) {
      return record_.activities(entry.first).has_actual_finish();
    });
  }

  void CheckOperators(double time) const {
    if (record_.resources().rbegin()->id() != "operators") return;
    const auto going = std::ranges::count_if(running_, [&](const auto& entry) {
      return !entry.second.is_paused && CalendarOf(entry.second.machine).FirstOpen(time) == time;
    });
    EXPECT_LE(going, std::fmod(time, 1440) < 960 ? 16 : 7) << time;
  }

  v1::Problem record_;
  v1::Plan plan_;
  Random random_;
  std::optional<Problem> problem_;  // With every mode.
  std::vector<double> luck_;        // The quantile of each duration.
  std::map<int, Job> running_;
  std::map<int, Machine> machines_;
  int64_t revisions_ = 0;
  int pauses_ = 0;
  int changeovers_ = 0;
};

class FactoryTest : public testing::TestWithParam<v1::Policy> {
 protected:
  static Factory Planned(int seed) {
    Random random(seed);
    const v1::Problem problem = FactoryProblem(kOrders, /*is_crewed=*/true, random);
    v1::SolveOptions options =
        QuickOptions(R"({"iterations": 30, "risk": 0.3, "objective": "TARDINESS"})");
    options.set_policy(GetParam());
    v1::Plan plan = Solve(problem, options).value().plan();
    EXPECT_EQ(plan.has_choices(), GetParam() == v1::POLICY_DISPATCH);
    return {problem, std::move(plan), seed};
  }
};

INSTANTIATE_TEST_SUITE_P(Order, FactoryTest, testing::Values(v1::POLICY_ORDER));
INSTANTIATE_TEST_SUITE_P(Dispatch, FactoryTest, testing::Values(v1::POLICY_DISPATCH));

TEST_P(FactoryTest, TwoQuietDaysAreTheSimulators) {
  for (int seed = 1; seed <= Scaled(1) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Factory factory = Planned(seed);
    const Execution simulated = factory.Simulate(factory.plan());
    factory.RunUntil(kTwoDays);
    for (int i = 0; const v1::Activity& activity : factory.record().activities()) {
      SCOPED_TRACE(activity.id());
      ASSERT_NEAR(activity.has_actual_start() ? activity.actual_start() : kTwoDays,
                  std::min(simulated.starts[i], kTwoDays), kSlip);
      ASSERT_NEAR(activity.has_actual_finish() ? activity.actual_finish() : kTwoDays,
                  std::min(simulated.finishes[i], kTwoDays), kSlip);
      ++i;
    }
    EXPECT_EQ(factory.revisions(), 0);
    EXPECT_GT(factory.changeovers(), 20);
    EXPECT_GT(factory.pauses(), 0);
  }
}

TEST_P(FactoryTest, GetsThroughBreakdownsAndARushOrder) {
  for (int seed = 1; seed <= Scaled(1) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Factory factory = Planned(seed);
    const auto set_down = [&](int machine, bool is_down) {
      factory.Change(
          [&](v1::Problem& problem) { problem.mutable_resources(machine)->set_down(is_down); });
    };
    constexpr int kLathe = 2;
    constexpr int kMill = 7;
    factory.RunUntil(300);
    set_down(kLathe, true);
    factory.RunUntil(500);
    std::string rush;
    Random random(seed);
    factory.Change([&](v1::Problem& problem) { rush = AddRushOrder(problem, random); });
    factory.RunUntil(800);
    factory.Change([](v1::Problem& problem) {
      v1::Calendar& repair = *problem.add_calendars() = problem.calendars(0);
      repair.set_id("repair");
      repair.add_breaks()->set_start(800);
      repair.mutable_breaks(0)->set_end(1500);
      problem.mutable_resources(kMill)->set_calendar("repair");
    });
    factory.RunUntil(1200);
    set_down(kLathe, false);
    factory.RunUntil(kTwoDays);

    EXPECT_EQ(factory.revisions(), 4);
    EXPECT_EQ(factory.plan().goal().objective(), v1::OBJECTIVE_TARDINESS);
    const auto& activities = factory.record().activities();
    const v1::Activity& last = *std::ranges::find(activities, rush, &v1::Activity::id);
    EXPECT_TRUE(last.has_actual_finish());
    EXPECT_GT(std::ranges::count_if(activities, &v1::Activity::has_actual_finish),
              0.7 * activities.size());
  }
}

}  // namespace
}  // namespace ballast
