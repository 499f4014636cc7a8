// Times ConsultPlan beside EvaluatePlan on the same requests, through the core library, and prints
// the one as a share of the other. Takes Google Benchmark's flags.

#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "ballast/core.h"
#include "core/base/random.h"
#include "tests/benchmarks/time_keeper.h"

namespace ballast {
namespace {

constexpr int kPools = 4;
constexpr int kReachOfLinks = 30;

v1::Problem PoolProject(int activities) {
  Random random(1);
  v1::Problem problem;
  for (int r = 0; r < kPools; ++r) {
    problem.add_resources()->set_id(absl::StrCat("R", r));
    problem.mutable_resources(r)->set_capacity(20);
  }
  for (int i = 0; i < activities; ++i) {
    v1::Activity& activity = *problem.add_activities();
    activity.set_id(absl::StrCat("A", i));
    const double likely = random.Between(1, 10);
    auto& duration = *activity.mutable_duration()->mutable_triangular();
    duration.set_min(0.6 * likely);
    duration.set_mode(likely);
    duration.set_max(2 * likely);
    for (int k = 0; k < 2; ++k) {
      (*activity.mutable_demands())[absl::StrCat("R", random.Below(kPools))] = random.Between(1, 9);
      const int predecessor = i - random.Between(1, kReachOfLinks);
      if (predecessor < 0) continue;
      v1::Link& link = *problem.add_links();
      link.set_predecessor(problem.activities(predecessor).id());
      link.set_successor(activity.id());
    }
  }
  return problem;
}

v1::Result PlanOf(const v1::Problem& problem, bool dispatches) {
  v1::SolveOptions options;
  options.set_seed(1);
  options.set_iterations(50);
  if (!dispatches) return Solve(problem, options).value();
  v1::Plan plan;
  for (const v1::Activity& activity : problem.activities()) plan.add_priorities(activity.id());
  return EvaluatePlan(problem, plan, options).value();
}

// A project that has gone to plan for this share of its length.
v1::ConsultPlanRequest UnderWay(const v1::Problem& project, const v1::Result& result,
                                double share) {
  v1::ConsultPlanRequest request;
  v1::Problem& problem = *request.mutable_problem() = project;
  *request.mutable_plan() = result.plan();
  problem.set_now(share * result.nominal_makespan());
  for (int i = 0; i < problem.activities_size(); ++i) {
    const v1::ActivityForecast& times = result.activities(i);
    v1::Activity& activity = *problem.mutable_activities(i);
    if (times.nominal_start() < problem.now()) activity.set_actual_start(times.nominal_start());
    if (times.nominal_finish() < problem.now()) activity.set_actual_finish(times.nominal_finish());
  }
  return request;
}

void Consult(benchmark::State& state, const v1::ConsultPlanRequest& request) {
  for ([[maybe_unused]] auto step : state) {
    if (ConsultPlan(request).value().has_revised_plan()) state.SkipWithError("it was revised");
  }
}

void Evaluate(benchmark::State& state, const v1::ConsultPlanRequest& request) {
  for ([[maybe_unused]] auto step : state) {
    const v1::Result result = EvaluatePlan(request.problem(), request.plan()).value();
    if (!result.has_plan()) state.SkipWithError("it was rejected");
  }
}

void RegisterProject(int activities, bool dispatches, std::vector<std::string>& cases) {
  const v1::Problem project = PoolProject(activities);
  const v1::Result result = PlanOf(project, dispatches);
  for (const int percent : {0, 50, 90}) {
    const v1::ConsultPlanRequest request = UnderWay(project, result, percent / 100.0);
    const std::string& name = cases.emplace_back(
        absl::StrCat(dispatches ? "dispatch/" : "order/", activities, "/", percent, "%"));
    benchmark::RegisterBenchmark(("ConsultPlan/" + name).c_str(), Consult, request);
    benchmark::RegisterBenchmark(("EvaluatePlan/" + name).c_str(), Evaluate, request);
  }
}

class ShareReporter : public TimeKeeper {
 public:
  void PrintShares(const std::vector<std::string>& cases) {
    std::printf("\nConsultPlan as a share of EvaluatePlan, by policy, activities and time gone:\n");
    for (const std::string& name : cases) {
      const double share = times_["ConsultPlan/" + name] / times_["EvaluatePlan/" + name];
      if (std::isnormal(share)) std::printf("  %-20s %5.1f%%\n", name.c_str(), 100 * share);
    }
  }
};

}  // namespace
}  // namespace ballast

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  std::vector<std::string> cases;
  for (const int size : {30, 120, 1000, 10'000}) ballast::RegisterProject(size, false, cases);
  for (const int size : {30, 120, 1000}) ballast::RegisterProject(size, true, cases);
  ballast::ShareReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  reporter.PrintShares(cases);
  benchmark::Shutdown();
}
