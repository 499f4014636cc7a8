#include "client/cli/flags/option_flags.h"

#include <cstdint>

#include "client/cli/flags/flag_group.h"
#include "proto/accessors.h"

namespace ballast::cli {
namespace {

constexpr double kLongestTimeLimit = 1e9;  // Seconds.

void SetTimeLimit(double seconds, v1::SolveOptions& options) {
  if (seconds <= 0 || seconds > kLongestTimeLimit) {
    throw CLI::ValidationError("--time-limit", "must be above 0 and at most 1e9 seconds");
  }
  *options.mutable_time_limit() = ToDuration(seconds);
}

void AddPaper(CLI::App& command, v1::SolveOptions& options) {
  using Paper = v1::PaperOptions;
  Group group(command, "With --method paper");
  group.Choice<Paper::Chaining>(
      "--chaining",
      {{"basic", Paper::CHAINING_BASIC},
       {"flexible", Paper::CHAINING_FLEXIBLE},
       {"feedback", Paper::CHAINING_FEEDBACK}},
      [&](Paper::Chaining chaining) { options.mutable_paper()->set_chaining(chaining); },
      "How a timetable becomes an order (flexible)");
  group.Flag(
      "--ordering-generation", [&] { options.mutable_paper()->set_ordering_generation(true); },
      "Settle the order of clashing pairs first");
  group.Flag(
      "--extra-iterations", [&] { options.mutable_paper()->set_extra_iterations(true); },
      "Add --ordering-samples iterations for each clashing pair");
  group.Number<int32_t>(
      "--ordering-samples", "N",
      [&](int32_t value) { options.mutable_paper()->set_ordering_samples(value); },
      "Activity lists sampled for each pair (100)");
  group.Number<double>(
      "--index-parameter", "P",
      [&](double value) { options.mutable_paper()->set_index_parameter(value); },
      "Share of samples that settles a pair (0.6)");
}

}  // namespace

void AddRisk(CLI::App& command, v1::SolveOptions& options) {
  Group group(command, "Goal");
  group.Chance(
      "--risk", [&](double value) { options.set_risk(value); },
      "Accepted chance of finishing after the date given (0.1)");
  group.Chance(
      "--lag-risk", [&](double value) { options.set_lag_risk(value); },
      "Accepted chance of missing a lag or hard date (--risk, up to 0.1)");
  group.Choice<v1::Bound>(
      "--bound",
      {{"simulated", v1::BOUND_SIMULATED},
       {"chernoff", v1::BOUND_CHERNOFF},
       {"any-correlation", v1::BOUND_ANY_CORRELATION},
       {"sla", v1::BOUND_SLA},
       {"gnla", v1::BOUND_GNLA}},
      [&](v1::Bound bound) { options.set_bound(bound); }, "Which bound gives the date (simulated)");
  Group run(command, "Search");
  run.Seconds(
      "--time-limit", [&](double value) { SetTimeLimit(value, options); },
      "Time for the whole job; 90s and 5m work too");
  run.Number<int64_t>(
      "--seed", "N", [&](int64_t value) { options.set_seed(value); },
      "Seed of every random choice (drawn afresh)");
}

void AddObjective(CLI::App& command, v1::SolveOptions& options) {
  Group group(command, "Goal");
  group.Choice<v1::Objective>(
      "--objective", {{"makespan", v1::OBJECTIVE_MAKESPAN}, {"tardiness", v1::OBJECTIVE_TARDINESS}},
      [&](v1::Objective objective) { options.set_objective(objective); },
      "Finish early, or meet the due dates (makespan)");
}

void AddSearchOptions(CLI::App& command, v1::SolveOptions& options) {
  AddObjective(command, options);
  Group(command, "Goal")
      .Choice<v1::Policy>(
          "--policy", {{"order", v1::POLICY_ORDER}, {"dispatch", v1::POLICY_DISPATCH}},
          [&](v1::Policy policy) { options.set_policy(policy); },
          "Fix the order of work, or start it by priority (order)");
  AddRisk(command, options);
  Group group(command, "Search");
  group.Number<int64_t>(
      "--iterations", "N", [&](int64_t value) { options.set_iterations(value); },
      "Steps for each thread; with no limit, a stalled search stops");
  group.Number<int32_t>(
      "--threads", "N", [&](int32_t value) { options.set_threads(value); },
      "Search threads (one for each core; a server chooses for itself)");
  group.Choice<v1::Method>(
      "--method", {{"auto", v1::METHOD_AUTO}, {"paper", v1::METHOD_PAPER}},
      [&](v1::Method method) { options.set_method(method); },
      "Ballast's search, or that of Fu et al. (auto)");
  AddPaper(command, options);
}

}  // namespace ballast::cli
