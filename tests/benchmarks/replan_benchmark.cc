// Plans a factory's week, then quotes a rush order in a fifth of the time, through the core
// library. Prints a Markdown table of means over some factories.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "ballast/core.h"
#include "core/base/deadline.h"
#include "proto/accessors.h"
#include "tests/support/factory_problem.h"

namespace ballast {
namespace {

constexpr int kOrders = 160;
constexpr double kNow = 1440;
constexpr double kShift = 480;

// A day has gone as `result` expected.
v1::Problem DayLater(v1::Problem problem, const v1::Result& result) {
  problem.set_now(kNow);
  for (int i = 0; const v1::ActivityForecast& forecast : result.activities()) {
    v1::Activity& activity = *problem.mutable_activities(i++);
    if (forecast.nominal_start() >= kNow) continue;
    activity.set_actual_start(forecast.nominal_start());
    activity.set_actual_mode(forecast.mode());
    if (forecast.nominal_finish() <= kNow) activity.set_actual_finish(forecast.nominal_finish());
  }
  return problem;
}

// Sums over the factories.
struct Tally {
  double time = 0;  // Over that of the first solve.
  double tardiness = 0;
  double rush_lateness = 0;
  int in_shift = 0;   // Operations that were to start in the next shift.
  int elsewhere = 0;  // Those of them that are now on another machine.
  int overtaken = 0;  // Or on the same, behind one that was to come later.
  int displaced = 0;  // Or behind any that was not ahead, new work included.
};

void CountMoves(const v1::Result& before, const v1::Result& after, Tally& tally) {
  std::map<std::string, double> starts;
  for (const v1::ActivityForecast& activity : before.activities())
    starts[activity.id()] = activity.nominal_start();
  for (int r = 0; r < before.resources_size(); ++r) {
    const auto& now = after.resources(r).sequence();
    for (int k = 0; const v1::ResourceForecast::Use& use : before.resources(r).sequence()) {
      const int place = k++;
      if (!before.resources(r).machine() || use.start() < kNow || use.start() >= kNow + kShift)
        continue;
      const auto found =
          std::ranges::find(now, use.activity(), &v1::ResourceForecast::Use::activity);
      const auto was_later = [&](const auto& other) {
        return starts.contains(other.activity()) && starts[other.activity()] > use.start();
      };
      ++tally.in_shift;
      tally.elsewhere += found == now.end() ? 1 : 0;
      tally.overtaken += found != now.end() && std::any_of(now.begin(), found, was_later) ? 1 : 0;
      tally.displaced += found == now.end() || found - now.begin() != place ? 1 : 0;
    }
  }
}

struct Timed {
  v1::Result result;
  double seconds;
};

Timed Solved(const v1::Problem& problem, v1::SolveOptions options, double limit) {
  *options.mutable_time_limit() = ToDuration(limit);
  const double start = Now();
  v1::Result result = Solve(problem, options).value();
  return {std::move(result), Now() - start};
}

void PrintRows(v1::SolveOptions options, bool is_crewed, int factories, double seconds) {
  std::map<std::string, Tally> tallies;
  Tally undisturbed;
  for (int seed = 1; seed <= factories; ++seed) {
    Random random(options.seed() + seed);
    v1::Problem problem = FactoryProblem(kOrders, is_crewed, random);
    const Timed first = Solved(problem, options, seconds);
    problem = DayLater(problem, first.result);
    CountMoves(first.result, EvaluatePlan(problem, first.result.plan(), {}).value(), undisturbed);
    AddRushOrder(problem, random);
    const Timed afresh = Solved(problem, options, seconds);
    v1::SolveOptions replanning = options;
    *replanning.mutable_start_from() = first.result.plan();
    const double quick = 0.95 * first.seconds / 5;
    const Timed free = Solved(problem, replanning, quick);
    replanning.set_freeze_until(kNow + kShift);
    const Timed frozen = Solved(problem, replanning, quick);
    for (const auto& [name, run] : {std::pair("afresh", &afresh), std::pair("from the plan", &free),
                                    std::pair("frozen for a shift", &frozen)}) {
      Tally& tally = tallies[name];
      tally.time += run->seconds / first.seconds / factories;
      tally.tardiness += run->result.expected_tardiness();
      tally.rush_lateness += (run->result.activities().rbegin()->robust_finish() -
                              problem.activities().rbegin()->due()) /
                             factories;
      CountMoves(first.result, run->result, tally);
    }
  }
  const auto print = [&](const std::string& name, const std::string& figures, const Tally& tally) {
    const auto share = [&](int count) { return 100.0 * count / tally.in_shift; };
    absl::PrintF("| %s, %s | %s | %s | %.0f%% | %.0f%% | %.0f%% |\n",
                 options.policy() == v1::POLICY_ORDER ? "order" : "dispatch",
                 is_crewed ? "crewed" : "machines only", name, figures, share(tally.elsewhere),
                 share(tally.overtaken), share(tally.displaced));
  };
  print("none, and no rush order", "| |", undisturbed);
  const double least = tallies["afresh"].tardiness;
  for (const auto& [name, tally] : tallies) {
    print(name,
          absl::StrFormat("%.2f | %.2f | %.0f min", tally.time, tally.tardiness / least,
                          tally.rush_lateness),
          tally);
  }
  std::fflush(stdout);
}

}  // namespace
}  // namespace ballast

// NOLINTNEXTLINE(bugprone-exception-escape): a benchmark may end on one.
int main(int argc, char** argv) {
  int factories = 5;
  int seed = 0;
  double seconds = 5;
  CLI::App app("Quotes a rush order in a factory of 700 operations, a day into its plan.");
  app.option_defaults()->always_capture_default();
  app.add_option("--factories", factories)->check(CLI::PositiveNumber);
  app.add_option("--time-limit", seconds, "Of the first solve")->check(CLI::PositiveNumber);
  app.add_option("--seed", seed, "Of the factories and the search")->check(CLI::NonNegativeNumber);
  CLI11_PARSE(app, argc, argv);

  std::puts(
      "Time is over the first solve's, and tardiness over that of the solve afresh.\n"
      "The shares are of the operations that were to start in the next shift.\n\n"
      "| Plan | Re-plan | Time | Tardiness | Rush order's P90 past due | On another machine | "
      "Overtaken | In another place |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- |");
  ballast::v1::SolveOptions options;
  options.set_seed(seed);
  options.set_threads(2);
  options.set_objective(ballast::v1::OBJECTIVE_TARDINESS);
  for (const auto policy : {ballast::v1::POLICY_ORDER, ballast::v1::POLICY_DISPATCH}) {
    options.set_policy(policy);
    for (const bool is_crewed : {false, true})
      ballast::PrintRows(options, is_crewed, factories, seconds);
  }
}
