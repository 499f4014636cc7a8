#include <algorithm>
#include <array>
#include <ctime>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "core/conflict/explanation.h"
#include "core/paper/ordering_generation.h"
#include "core/paper/paper_search.h"
#include "core/risk/simulation/simulator.h"
#include "core/temporal/temporal_network.h"
#include "tests/experiments/csv_file.h"
#include "tests/experiments/experiments.h"

namespace ballast {
namespace {

using Fitness = PaperSettings::Fitness;

// Section 7.1.1.
const std::vector<double> kSigmas = {0.1, 0.5, 1, 2};
const std::vector<double> kRisks = {0.01, 0.05, 0.1, 0.2};
constexpr int kRepeats = 10;

// Figure 7 looks closer at J10.
const std::vector<double> kFinerRisks = {0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5};

constexpr std::array kFitnesses = {Fitness::kSla, Fitness::kGnla};
constexpr int kSampleStride = 10;  // The sets hold ten instances for each choice of parameters.
constexpr int kScenarioBlocks = 80;

struct Variant {
  const char* name;
  PaperSettings settings;
};
constexpr auto kFeedback = PaperSettings::Chaining::kFeedback;
constexpr std::array<Variant, 5> kVariants = {{
    {"plain", {}},
    {"+", {.extra_iterations = true}},
    {"+RC", {.chaining = kFeedback}},
    {"+OG", {.ordering_generation = true}},
    {"+OG+RC", {.chaining = kFeedback, .ordering_generation = true}},
}};

const char* NameOf(Fitness fitness) { return fitness == Fitness::kSla ? "SLA" : "GNLA"; }

// What one search found, and how its plan fares in simulation.
struct Run {
  Plan plan;
  double bound = 0;
  double cpu_seconds = 0;
  std::vector<float> makespans;  // Sorted.
  double lag_risk = 0;

  double Quantile(double probability) const {
    return makespans[static_cast<int>(probability * makespans.size())];
  }
  double Mean() const {
    return std::reduce(makespans.begin(), makespans.end(), 0.0) / makespans.size();
  }
};

// An instance at one level of uncertainty.
class Trial {
 public:
  Trial(const Instance& instance, double sigma)
      : problem_(instance.WithSigma(sigma)),
        scenarios_(problem_, kScenarioBlocks, Scenarios::Sampling::kIndependent, instance.number) {}

  // Algorithm 1 alone, for the paper's 1,000 iterations. Nothing if it finds no plan.
  std::optional<Run> Search(PaperSettings paper, Fitness fitness, double risk, int seed) const {
    if (FindPlainConflict(problem_)) return std::nullopt;
    paper.fitness = fitness;
    paper.seed_when_stuck = false;
    Run run;
    const std::clock_t began = std::clock();
    const SearchResult result = SearchAsInPaper(
        problem_, {.risk = risk, .seed = static_cast<uint64_t>(seed)}, paper, {},
        [&](const SearchProgress& progress) { run.bound = progress.robust_makespan.value_or(0); });
    run.cpu_seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    if (!result.plan) return std::nullopt;
    run.plan = *result.plan;

    Simulator simulator(problem_);
    simulator.Load(run.plan.rules);
    run.makespans.resize(scenarios_.size());
    const MissCount misses = simulator.Run(scenarios_, 0, kScenarioBlocks, {run.makespans});
    run.lag_risk = static_cast<double>(misses.scenarios) / scenarios_.size();
    std::ranges::sort(run.makespans);
    return run;
  }

  // The share of scenarios in which no start times keep the edges and lags, even with every
  // duration known in advance.
  double ShareWithNoTimetable(std::span<const Edge> edges) const {
    TemporalNetwork network(problem_);
    std::vector<double> durations(problem_.activity_count());
    int count = 0;
    for (int s = 0; s < scenarios_.size(); ++s) {
      for (int i = 0; i < problem_.activity_count(); ++i) {
        durations[i] = scenarios_.durations(s / kScenariosInBlock, i)[s % kScenariosInBlock];
      }
      if (!network.Reset(durations, edges)) ++count;
    }
    return static_cast<double>(count) / scenarios_.size();
  }

 private:
  Problem problem_;
  Scenarios scenarios_;
};

constexpr const char* kGridHeader =
    "set,instance,sigma,risk,seed,variant,fitness,bound,quantile,mean,cpu_seconds";

struct Grid {
  std::span<const Variant> variants;
  std::span<const double> sigmas;
  std::span<const double> risks;
};

// A search that finds no plan leaves no row.
void SearchInstance(const Instance& instance, const Grid& grid, int seed, CsvFile& csv) {
  for (const double sigma : grid.sigmas) {
    const Trial trial(instance, sigma);
    for (const double risk : grid.risks) {
      for (const Variant& variant : grid.variants) {
        for (const Fitness fitness : kFitnesses) {
          const std::optional<Run> run = trial.Search(variant.settings, fitness, risk, seed);
          if (!run) continue;
          csv.AddRow(instance.set, instance.number, sigma, risk, seed, variant.name,
                     NameOf(fitness), run->bound, run->Quantile(1 - risk), run->Mean(),
                     run->cpu_seconds);
        }
      }
    }
  }
}

void SearchSet(const Setup& setup, const std::string& set, const Grid& grid, CsvFile& csv) {
  for (const Instance& instance : setup.instances) {
    if (instance.set != set || (!setup.full && instance.number % kSampleStride != 0)) continue;
    for (int seed = 0; seed < (setup.full ? kRepeats : 1); ++seed) {
      SearchInstance(instance, grid, seed, csv);
    }
  }
}

}  // namespace

void CountPairs(const Setup& setup) {
  CsvFile csv(setup.output / "pairs.csv", "set,instance,pairs");
  for (const Instance& instance : setup.instances) {
    const Problem problem(instance.data);
    csv.AddRow(instance.set, instance.number, paper::SelectPairs(problem, {}).size());
  }
}

void MeasureInfeasibility(const Setup& setup) {
  CsvFile csv(setup.output / "infeasibility.csv", "instance,no_timetable,lag_risk");
  for (const Instance& instance : setup.instances) {
    if (instance.set != "J10") continue;
    const Trial trial(instance, /*sigma=*/1);
    if (const std::optional<Run> run = trial.Search({}, Fitness::kSla, /*risk=*/0.1, /*seed=*/0)) {
      csv.AddRow(instance.number, trial.ShareWithNoTimetable(run->plan.edges), run->lag_risk);
    }
  }
}

void CompareBounds(const Setup& setup) {
  CsvFile csv(setup.output / "bounds.csv", kGridHeader);
  const auto plain = std::span(kVariants).first(1);
  SearchSet(setup, "J10", {plain, kSigmas, kFinerRisks}, csv);
  SearchSet(setup, "J20", {plain, kSigmas, kRisks}, csv);
  SearchSet(setup, "J30", {plain, kSigmas, kRisks}, csv);
}

// The first instance of each set that gets a plan, at the risk that the figure uses for that set.
void SampleMakespans(const Setup& setup) {
  CsvFile csv(setup.output / "makespans.csv", "set,instance,risk,fitness,bound,percent,makespan");
  for (const auto& [set, risk] : {std::pair("J10", 0.2), {"J20", 0.1}, {"J30", 0.05}}) {
    bool done = false;
    for (const Instance& instance : setup.instances) {
      if (done || instance.set != set) continue;
      const Trial trial(instance, /*sigma=*/1);
      for (const Fitness fitness : kFitnesses) {
        const std::optional<Run> run = trial.Search({}, fitness, risk, /*seed=*/0);
        done = run.has_value();
        for (int percent = 1; done && percent < 100; ++percent) {
          csv.AddRow(set, instance.number, risk, NameOf(fitness), run->bound, percent,
                     run->Quantile(percent / 100.0));
        }
      }
    }
  }
}

void CompareVariants(const Setup& setup) {
  CsvFile csv(setup.output / "variants.csv", kGridHeader);
  const std::vector<double> sigmas = setup.full ? kSigmas : std::vector{1.0};
  const std::vector<double> risks = setup.full ? kRisks : std::vector{0.1};
  for (const char* set : {"J10", "J20", "J30"}) {
    SearchSet(setup, set, {kVariants, sigmas, risks}, csv);
  }
}

}  // namespace ballast
