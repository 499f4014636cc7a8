// What must hold of the answer to any request, tried on small random ones with every feature.

#include "tests/core/properties/properties.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <stop_token>
#include <string>

#include "core/api/task.h"
#include "core/base/random.h"
#include "proto/accessors.h"
#include "tests/core/api/requests.h"
#include "tests/core/properties/caller_plans.h"
#include "tests/fuzz/small_request.h"

namespace ballast {
namespace {

// Durations are simulated as floats, so times may be off by this share.
constexpr double kRounding = 1e-5;

// Corners that random requests seldom reach.
constexpr std::array kCorners = {
    // Starting before the break ends sooner than starting after it.
    R"({"calendars": [{"id": "c", "breaks": [{"start": 10, "end": 19}]}],
        "activities": [{"id": "a", "duration": {"fixed": 20}},
                       {"id": "b", "duration": {"fixed": 6}, "calendar": "c"}],
        "links": [{"predecessor": "a", "successor": "b", "type": "FINISH_TO_FINISH"}]})",
    // A longer lead would only let "b" go first, which the foreseen link forbids.
    R"({"resources": [{"id": "r", "capacity": 1}],
        "activities": [{"id": "a", "duration": {"fixed": 5}, "demands": {"r": 1}},
                       {"id": "b", "duration": {"fixed": 6}, "demands": {"r": 1}}],
        "links": [{"predecessor": "a", "successor": "b", "type": "START_TO_START",
                   "minLag": -2, "maxLag": 2, "foreseen": true}]})",
    // Every plan meets the due date, and none the target for the lag risk.
    R"({"resources": [{"id": "r", "capacity": 1}],
        "activities": [{"id": "a", "duration": {"uniform": {"min": 2, "max": 6}},
                        "demands": {"r": 1}, "latestFinish": 4},
                       {"id": "b", "duration": {"fixed": 2}, "demands": {"r": 1}, "due": 99}]})",
};

// Calls `check` with the corners, and with about `count` valid requests of each of `styles`. They
// are the same in every run.
template <typename Check>
void ForRequests(int count, std::initializer_list<Style> styles, Check check) {
  const auto run = [&](const v1::SolveRequest& request, Random& random) {
    SCOPED_TRACE(JsonOf(request));
    check(request, random);
  };
  for (const char* corner : kCorners) {
    v1::SolveRequest request;
    *request.mutable_problem() = Parsed<v1::Problem>(corner);
    *request.mutable_options() = QuickOptions();
    Random random(0);
    run(request, random);
  }
  for (int seed = 0; seed < Scaled(count); ++seed) {
    for (const Style style : styles) {
      Random random(seed);
      std::array<uint8_t, 1024> bytes;
      for (uint8_t& byte : bytes) byte = random.Below(256);
      ByteChoices choices(bytes);
      const v1::SolveRequest request = SmallRequest(choices, style);
      if (Task::ForSolving(request.problem(), request.options()).ok()) run(request, random);
    }
  }
}

v1::Result ResultOf(const v1::SolveRequest& request, const TaskControl& control = {}) {
  const absl::StatusOr<Task> task = Task::ForSolving(request.problem(), request.options());
  EXPECT_EQ(task.status(), absl::OkStatus());
  return task.ok() ? task->Run(control) : v1::Result();
}

v1::Result ResultOf(const v1::SolveRequest& request, const v1::Plan& plan) {
  const absl::StatusOr<Task> task = Task::ForEvaluating(request.problem(), plan, request.options());
  return task.ok() ? task->Run() : v1::Result();
}

bool HasPlan(const v1::Result& result) { return result.outcome() == v1::OUTCOME_PLAN_FOUND; }

TEST(Properties, NoAcceptedPlanBeatsALowerBoundOrAProof) {
  constexpr int kPlansToTry = 40;
  constexpr int kPlansToSimulate = 3;  // An uncertain one takes far longer to evaluate.
  int accepted = 0;
  int proofs = 0;
  ForRequests(400, {Style::kKnotty}, [&](const v1::SolveRequest& request, Random& random) {
    const v1::Result solved = ResultOf(request);
    const bool is_infeasible = solved.outcome() == v1::OUTCOME_INFEASIBLE;
    proofs += is_infeasible ? 1 : 0;
    EXPECT_LE(solved.lower_bound(), solved.robust_makespan() * (1 + kRounding));
    int simulated = 0;
    for (int tries = 0; tries < kPlansToTry && simulated < kPlansToSimulate; ++tries) {
      const v1::Plan plan = RandomCallerPlan(request.problem(), solved, random);
      const v1::Result result = ResultOf(request, plan);
      if (!HasPlan(result)) continue;
      ++accepted;
      simulated += result.robust_makespan() != result.nominal_makespan() ? 1 : 0;
      ASSERT_FALSE(is_infeasible) << solved.conflict().description() << JsonOf(plan);
      ASSERT_LE(std::max(solved.lower_bound(), result.lower_bound()),
                result.robust_makespan() * (1 + kRounding))
          << JsonOf(plan);
    }
  });
  EXPECT_GT(accepted, 500);
  EXPECT_GT(proofs, 40);
}

TEST(Properties, EvaluatingAPlanRepeatsTheFiguresOfItsSolve) {
  int plans = 0;
  ForRequests(250, {Style::kKnotty, Style::kAny}, [&](const v1::SolveRequest& request, Random&) {
    const v1::Result solved = ResultOf(request);
    if (!HasPlan(solved)) return;
    ++plans;
    const v1::Result again = ResultOf(request, solved.plan());
    ASSERT_TRUE(HasPlan(again)) << again.conflict().description();
    const double slack = kRounding * std::max(solved.robust_makespan(), solved.nominal_makespan());
    ASSERT_NEAR(again.nominal_makespan(), solved.nominal_makespan(), slack);
    ASSERT_NEAR(again.robust_makespan(), solved.robust_makespan(), slack);
    ASSERT_EQ(again.lag_risk().estimate(), solved.lag_risk().estimate());
    for (int i = 0; i < solved.activities_size(); ++i) {
      ASSERT_NEAR(again.activities(i).nominal_start(), solved.activities(i).nominal_start(), slack);
    }
  });
  EXPECT_GT(plans, 200);
}

void Apply(const v1::Remedy& remedy, v1::Problem& problem) {
  const v1::LagReference& lag = remedy.lag();
  for (v1::Resource& resource : *problem.mutable_resources()) {
    if (resource.id() == remedy.resource()) {
      resource.set_capacity(static_cast<int>(remedy.value()));
      resource.clear_availability();
    } else if (resource.id() == lag.resource()) {
      const int most = MostUnitsOf(resource);
      resource.add_availability()->set_capacity(most);
      resource.mutable_availability()->rbegin()->set_end(remedy.value());
    }
  }
  if (!lag.resource().empty()) return;
  if (lag.has_link()) {
    v1::Link& link = *problem.mutable_links(lag.link().index());
    lag.kind() == v1::LagReference::KIND_MIN_LAG ? link.set_min_lag(remedy.value())
                                                 : link.set_max_lag(remedy.value());
  }
  for (v1::Activity& activity : *problem.mutable_activities()) {
    if (activity.id() != lag.activity()) continue;
    if (lag.kind() == v1::LagReference::KIND_EARLIEST_START) {
      activity.set_earliest_start(remedy.value());
    } else if (lag.kind() == v1::LagReference::KIND_LATEST_START) {
      activity.set_latest_start(remedy.value());
    } else {
      activity.set_latest_finish(remedy.value());
    }
  }
}

bool Lists(const google::protobuf::RepeatedPtrField<std::string>& ids, const std::string& id) {
  return std::ranges::count(ids, id) > 0;
}

// `problem` with all that is not in `conflict` made harmless.
v1::Problem ConflictAlone(v1::Problem problem, const v1::Conflict& conflict) {
  const auto links = problem.links();
  problem.clear_links();
  for (const v1::LinkReference& link : conflict.links()) *problem.add_links() = links[link.index()];
  // A conflict of one activity's demands, or of budgets, has nothing to do with dates.
  bool is_timeless = conflict.activities_size() == 1 && !conflict.resources().empty();
  for (v1::Resource& resource : *problem.mutable_resources()) {
    const bool is_inside = Lists(conflict.resources(), resource.id());
    is_timeless |= is_inside && resource.consumable();
    if (is_inside) continue;
    resource.set_capacity(2 * problem.activities_size());  // One for each, and one for its mode.
    resource.clear_availability();
    resource.clear_changeovers();
    resource.clear_default_changeover();
  }
  for (v1::Activity& activity : *problem.mutable_activities()) {
    const bool is_inside = Lists(conflict.activities(), activity.id());
    // A demand of one unit still brings the resource's calendar.
    const auto ease = [&](auto& work) {
      for (auto& [resource, units] : *work.mutable_demands()) {
        if (!is_inside) {
          units = 0;
        } else if (!Lists(conflict.resources(), resource)) {
          units = std::min(units, 1);
        }
      }
    };
    ease(activity);
    for (v1::Mode& mode : *activity.mutable_modes()) ease(mode);
    if (!is_inside || is_timeless) {
      activity.clear_latest_start();
      activity.clear_latest_finish();
    }
    const auto ends_hold = [&](const v1::Link& link) {
      return link.predecessor() == activity.id() && link.successor() == activity.holds(0).until() &&
             link.type() <= v1::LINK_TYPE_FINISH_TO_START && link.min_lag() >= 0;
    };
    if (!activity.holds().empty() && std::ranges::none_of(problem.links(), ends_hold)) {
      activity.clear_holds();
    }
  }
  return problem;
}

TEST(Properties, ARemedyLeavesAValidProblemWhoseConflictHasAPlan) {
  int remedies = 0;
  ForRequests(1000, {Style::kKnotty}, [&](v1::SolveRequest request, Random&) {
    request.mutable_options()->set_iterations(1);
    const v1::Conflict conflict = ResultOf(request).conflict();
    for (const v1::Remedy& remedy : conflict.remedies()) {
      SCOPED_TRACE(conflict.description() + " " + remedy.description());
      ++remedies;
      v1::SolveRequest cured;
      cured.mutable_options()->set_iterations(30);
      cured.mutable_options()->set_risk(0.5);
      v1::Problem& problem = *cured.mutable_problem() = request.problem();
      Apply(remedy, problem);
      ASSERT_EQ(Task::ForSolving(problem, cured.options()).status(), absl::OkStatus());
      problem = ConflictAlone(problem, conflict);
      const v1::Result result = ResultOf(cured);
      ASSERT_TRUE(HasPlan(result)) << result.conflict().description() << JsonOf(problem);
    }
  });
  EXPECT_GT(remedies, 100);
}

TEST(Properties, ASolveWithNoLimitEnds) {
  constexpr int64_t kMostSteps = 2'000'000;
  ForRequests(100, {Style::kKnotty, Style::kAny}, [&](v1::SolveRequest request, Random&) {
    request.mutable_options()->clear_iterations();
    request.mutable_options()->set_threads(1);
    std::stop_source stop;
    const auto watch = [&](const v1::Progress& progress) {
      if (progress.iteration_count() > kMostSteps) stop.request_stop();
    };
    const v1::Result result = ResultOf(request, {.cancel = stop.get_token(), .on_progress = watch});
    EXPECT_LE(result.search().iteration_count(), kMostSteps);
  });
}

}  // namespace
}  // namespace ballast
