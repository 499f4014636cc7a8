// Finds out which stages of the search pay: solves problems with all of them and without each, and
// prints what each one cost and won. docs/search.md has the figures.

#include <CLI/CLI.hpp>
#include <cmath>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/api/problem_conversion.h"
#include "core/formats/any_file.h"
#include "core/solver/solver.h"

namespace ballast {
namespace {

// What a plan is charged if it misses the lag-risk target, and if there is none.
constexpr double kAboveTarget = 1.1;
constexpr double kNoPlan = 2;

struct Experiment {
  std::vector<Problem> problems;
  SolverSettings settings;
  double seconds = 1;
  int seeds = 1;
};

struct Outcome {
  std::vector<double> costs;  // For each problem and seed.
  StageCounts stages;
};

double CostOf(const Solution& solution, const Problem& problem, const SearchSettings& settings) {
  if (solution.outcome != Solution::Outcome::kPlanFound) return kNoPlan * problem.horizon();
  const Assessment& figures = solution.assessment;
  const double cost = settings.objective == Objective::kTardiness
                          ? figures.expected_tardiness.value_or(0)
                          : figures.robust_makespan;
  return problem.instant() +
         cost * (figures.lag_risk.estimate > settings.lag_risk ? kAboveTarget : 1);
}

Outcome Run(const Experiment& experiment, const Tuning& tuning) {
  Outcome outcome;
  SolverSettings settings = experiment.settings;
  settings.tuning = tuning;
  for (const Problem& problem : experiment.problems) {
    for (int seed = 1; seed <= experiment.seeds; ++seed) {
      settings.search.seed = seed;
      const Solution solution = Solve(problem, settings, Deadline(experiment.seconds));
      outcome.costs.push_back(CostOf(solution, problem, settings.search));
      for (const auto& [name, count] : solution.stages) {
        StageCount& sum = outcome.stages[name];
        sum = {sum.runs + count.runs, sum.wins + count.wins, sum.steps + count.steps,
               sum.seconds + count.seconds};
      }
    }
  }
  return outcome;
}

// The geometric mean of the ratios, and its standard error.
std::string Compare(const Outcome& changed, const Outcome& usual) {
  const auto count = static_cast<double>(usual.costs.size());
  double mean = 0;
  double square = 0;
  for (size_t k = 0; k < usual.costs.size(); ++k) {
    const double ratio = std::log(changed.costs[k] / usual.costs[k]);
    mean += ratio / count;
    square += ratio * ratio / count;
  }
  const double variance = std::max(0.0, square - mean * mean) / std::max(1.0, count - 1);
  return absl::StrFormat("%.4f ± %.4f", std::exp(mean), std::sqrt(variance));
}

void Ablate(const Experiment& experiment) {
  const Outcome usual = Run(experiment, {});
  absl::PrintF("| Stage | Seconds | Steps a second | Runs | Wins | Cost without it |\n");
  absl::PrintF("| --- | --- | --- | --- | --- | --- |\n");
  for (size_t k = 0; k < kMethodNames.size(); ++k) {
    const auto found = usual.stages.find(kMethodNames[k]);
    if (found == usual.stages.end()) continue;
    const auto& [name, count] = *found;
    absl::PrintF("| %s | %.1f | %.0f | %d | %d | %s |\n", std::string(name), count.seconds,
                 count.steps / count.seconds, count.runs, count.wins,
                 Compare(Run(experiment, {.skipped = static_cast<Method>(k)}), usual));
  }
}

absl::StatusOr<Problem> Read(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  const auto read = ReadProblemFile(std::string(std::istreambuf_iterator<char>(file), {}));
  return read.ok() ? ToProblem(read->problem) : read.status();
}

int Main(int argc, char** argv) {
  Experiment experiment;
  std::vector<std::string> paths;
  bool by_tardiness = false;
  CLI::App app("Solves problems with every stage of the search, and without each.");
  app.add_option("files", paths, "Problems")->required()->check(CLI::ExistingFile);
  app.add_option("--time-limit", experiment.seconds, "Seconds for each solve");
  app.add_option("--threads", experiment.settings.search.threads)->check(CLI::Range(1, 256));
  app.add_option("--seeds", experiment.seeds, "Solves of each problem")->check(CLI::PositiveNumber);
  app.add_flag("--tardiness", by_tardiness, "Minimise tardiness");
  CLI11_PARSE(app, argc, argv);

  if (by_tardiness) experiment.settings.search.objective = Objective::kTardiness;
  for (const std::string& path : paths) {
    absl::StatusOr<Problem> problem = Read(path);
    if (!problem.ok()) {
      absl::FPrintF(stderr, "%s: %s\n", path, problem.status().message());
      return 2;
    }
    experiment.problems.push_back(*std::move(problem));
  }
  Ablate(experiment);
  return 0;
}

}  // namespace
}  // namespace ballast

// NOLINTNEXTLINE(bugprone-exception-escape): a benchmark may end on one.
int main(int argc, char** argv) { return ballast::Main(argc, argv); }
