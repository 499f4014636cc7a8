// Solves generated work of each kind that users bring, under both policies, and holds each plan
// against the best of a grid of plain dispatching rules. Prints a Markdown table.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cstdio>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/base/infinity.h"
#include "core/risk/sampling/sampler.h"
#include "core/solver/solver.h"
#include "tests/support/plain_dispatcher.h"
#include "tests/support/real_work.h"

namespace ballast {
namespace {

constexpr double kRisk = 0.1;

struct Kind {
  const char* name;
  ProblemData (*generate)(int, double, Random&);
  Objective objective;
};

constexpr std::array<Kind, 6> kKinds = {{{"factory", Factory, Objective::kTardiness},
                                         {"portfolio", Portfolio, Objective::kTardiness},
                                         {"levelled", LevelledProject, Objective::kMakespan},
                                         {"flow-line", FlowLine, Objective::kMakespan},
                                         {"bottleneck", Bottleneck, Objective::kTardiness},
                                         {"limits", PlantWithLimits, Objective::kTardiness}}};

struct Figures {
  double cost = kInfinity;  // The mean tardiness, or the makespan at the risk.
  double misses = 0;        // Of lags, in one execution.
};

// On the first scenarios of one of the sampler's streams.
Figures Measure(const Problem& problem, Objective objective, const PlainDispatcher::Rule& rule,
                Sampler& sampler, int stream, int count) {
  PlainDispatcher dispatcher(problem, rule);
  Rows<float> block(sampler.values_in_block());
  sampler.Restart(stream);
  Figures figures{.cost = 0};
  std::vector<double> makespans;
  for (int s = 0; s < count; ++s) {
    if (s % kScenariosInBlock == 0) sampler.Draw(block);
    const Execution& times = dispatcher.Run(&block[s % kScenariosInBlock], kScenariosInBlock);
    makespans.push_back(times.Makespan());
    figures.cost += Tardiness(problem, times) / count;
    for (const Lag& lag : problem.lags())
      figures.misses += IsMissed(problem, lag, times) ? 1.0 / count : 0;
  }
  std::ranges::sort(makespans);
  if (objective == Objective::kMakespan)
    figures.cost = makespans[static_cast<int>((1 - kRisk) * count)];
  return figures;
}

// The rule that does best on a few scenarios, measured on others.
Figures BestPlainRule(const Problem& problem, Objective objective) {
  const auto durations = problem.nominal_durations();
  const double usual = std::reduce(durations.begin(), durations.end()) / problem.activity_count();
  const int trials = std::clamp(16'000 / problem.activity_count(), 1, 16);
  Sampler sampler(problem, /*seed=*/7, DurationRows::kByOption);
  std::optional<PlainDispatcher::Rule> best;
  double least = kInfinity;
  for (const double horizon : {0.3, 1.0, 3.0, 10.0, 100.0}) {
    for (const double setup : {0.02, 0.1, 0.3, 1.0}) {
      for (const double lead : {1, 2, 3}) {
        if (setup != 1 && !problem.uses(kChangeovers)) continue;
        PlainDispatcher::Rule rule =
            PlainDispatcher::RuleFor(problem, horizon * usual, setup * usual, lead);
        const double cost = Measure(problem, objective, rule, sampler, 0, trials).cost;
        if (cost < least) best = std::move(rule);
        least = std::min(least, cost);
      }
    }
  }
  return Measure(problem, objective, best.value(), sampler, 1, 16 * trials + 48);
}

std::string Cell(const Figures& figures, const Figures& rule, bool has_lags) {
  return absl::StrFormat("%.3f", figures.cost / rule.cost) +
         (has_lags ? absl::StrFormat(" (%.2f)", figures.misses) : "");
}

void PrintRow(const Kind& kind, int activities, double spread, double seconds,
              SearchSettings search) {
  Random random(search.seed);
  const Problem problem(kind.generate(activities, spread, random));
  const Figures rule = BestPlainRule(problem, kind.objective);
  const bool has_lags = problem.has_missable_lags();
  std::string row = absl::StrFormat("| %s | %d | %g s | %s |", kind.name, problem.activity_count(),
                                    seconds, Cell(rule, rule, has_lags));
  search.objective = kind.objective;
  for (const bool may_dispatch : {false, true}) {
    search.may_dispatch = may_dispatch;
    const Solution solution = Solve(problem, {.search = search}, Deadline(seconds));
    const Assessment& found = solution.assessment;
    const Figures figures{kind.objective == Objective::kMakespan
                              ? found.robust_makespan
                              : found.expected_tardiness.value_or(0),
                          found.lag_risk.expected_misses};
    row += " " +
           (solution.outcome == Solution::Outcome::kPlanFound ? Cell(figures, rule, has_lags)
                                                              : "no plan") +
           " |";
  }
  std::puts(row.c_str());
  std::fflush(stdout);
}

}  // namespace
}  // namespace ballast

// NOLINTNEXTLINE(bugprone-exception-escape): a benchmark may end on one.
int main(int argc, char** argv) {
  std::vector<std::string> all_names(std::size(ballast::kKinds));
  std::ranges::transform(ballast::kKinds, all_names.begin(), &ballast::Kind::name);
  std::vector<std::string> names = all_names;
  std::vector<int> sizes = {1000, 10'000};
  double spread = 0.3;
  std::optional<double> seconds;
  ballast::SearchSettings search{.risk = ballast::kRisk, .threads = 2, .seed = 1};
  CLI::App app("Holds Ballast against plain dispatching rules on generated work.");
  app.option_defaults()->always_capture_default();
  app.add_option("kinds", names)->check(CLI::IsMember(all_names));
  app.add_option("--activities", sizes)->check(CLI::Range(100, 100'000));
  app.add_option("--cv", spread, "The deviation of each duration, over its mean")
      ->check(CLI::NonNegativeNumber);
  app.add_option("--time-limit", seconds, "By default 3 s, and 10 s above 5,000 activities")
      ->check(CLI::PositiveNumber);
  app.add_option("--threads", search.threads)->check(CLI::PositiveNumber);
  app.add_option("--seed", search.seed, "Of the problems and the search");
  CLI11_PARSE(app, argc, argv);

  std::puts("Each figure is over the rule's. In brackets: the lags missed in one execution.\n");
  std::puts(
      "| Work | Activities | Time | Rule | Order | Dispatch |\n| --- | --- | --- | --- | --- | --- "
      "|");
  for (const ballast::Kind& kind : ballast::kKinds) {
    for (const int size : sizes) {
      if (std::ranges::count(names, kind.name) == 0) continue;
      ballast::PrintRow(kind, size, spread, seconds.value_or(size > 5000 ? 10 : 3), search);
    }
  }
}
