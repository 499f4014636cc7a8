// Times the kernels that the search and the certificate spend their time in, and prints how much
// faster the vector simulator is than the scalar one. Takes Google Benchmark's flags.

#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <cstdio>
#include <string>
#include <vector>

#include "core/risk/assess.h"
#include "core/risk/lower_bound.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/simulator.h"
#include "core/risk/statistics/quantile.h"
#include "tests/benchmarks/time_keeper.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_plans.h"
#include "tests/support/random_shops.h"
#include "tests/support/scalar_simulator.h"

namespace ballast {
namespace {

constexpr int kBlocks = 8;
constexpr double kSpread = 0.5;

PlannedProblem Shop(int jobs, int machines) {
  Random random(1);
  return DispatchedJobShop(jobs, machines, kSpread, random);
}

// A plan for a 10x10 job shop, with 1,024 scenarios.
struct Workload {
  bool on_shifts = false;
  PlannedProblem shop = Shop(10, 10);
  Problem problem{on_shifts ? OnShifts(shop.data) : shop.data};
  Scenarios scenarios{problem, kBlocks, Scenarios::Sampling::kStratified, 1};
  std::vector<float> makespans = std::vector<float>(scenarios.size());
};

void ReportTimeForEach(benchmark::State& state, const std::string& unit, int count) {
  state.counters[unit] = {
      static_cast<double>(count),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

template <bool kOnShifts>
void SimulateScalar(benchmark::State& state) {
  Workload work{kOnShifts};
  ScalarSimulator simulator(work.problem, work.shop.plan.rules);
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(simulator.Run(work.scenarios, work.makespans));
  }
  ReportTimeForEach(state, "scenario", work.scenarios.size());
}

template <bool kOnShifts>
void Simulate(benchmark::State& state) {
  Workload work{kOnShifts};
  Simulator simulator(work.problem);
  simulator.Load(work.shop.plan.rules);
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(simulator.Run(work.scenarios, 0, kBlocks, {work.makespans}));
  }
  ReportTimeForEach(state, "scenario", work.scenarios.size());
}

void Draw(benchmark::State& state) {
  const Workload work;
  Sampler sampler(work.problem, 1);
  Rows<float> rows(sampler.values_in_block());
  for ([[maybe_unused]] auto step : state) sampler.Draw(rows);
  ReportTimeForEach(state, "duration", sampler.values_in_block());
}

void LoadRules(benchmark::State& state) {
  const Workload work;
  Simulator simulator(work.problem);
  for ([[maybe_unused]] auto step : state) simulator.Load(work.shop.plan.rules);
}
BENCHMARK(LoadRules);

void SmoothQuantileOf1024(benchmark::State& state) {
  // Many samples in turn, so that the processor cannot learn the branches of one.
  constexpr int kSamples = 64;
  const Workload work;
  const Scenarios scenarios(work.problem, kSamples * kBlocks, Scenarios::Sampling::kIndependent, 1);
  std::vector<float> makespans(scenarios.size());
  ScalarSimulator(work.problem, work.shop.plan.rules).Run(scenarios, makespans);
  const size_t size = makespans.size() / kSamples;
  size_t sample = 0;
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(
        SmoothQuantile(std::span(makespans).subspan(sample++ % kSamples * size, size), 0.1));
  }
}
BENCHMARK(SmoothQuantileOf1024);

void TimeAssess(benchmark::State& state, const PlannedProblem& planned) {
  const Problem problem(planned.data);
  Assessment assessment;
  for ([[maybe_unused]] auto step : state) assessment = Assess(problem, planned.plan, {}, {});
  state.counters["scenarios"] = assessment.scenario_count;
  state.counters["expected_ms"] =
      1e3 * AssessmentSeconds(problem, SizeOf(problem, planned.plan), {});
}

void AssessShop(benchmark::State& state) {
  TimeAssess(state, Shop(state.range(0), state.range(1)));
}
BENCHMARK(AssessShop)
    ->Args({6, 5})
    ->Args({10, 10})
    ->Args({50, 20})
    ->Args({200, 50})
    ->Unit(benchmark::kMillisecond);

void AssessMixedShapes(benchmark::State& state) {
  Random random(1);
  TimeAssess(state, RandomNetwork(state.range(0), random));
}
BENCHMARK(AssessMixedShapes)->Arg(30)->Arg(100)->Arg(10'000)->Unit(benchmark::kMillisecond);

void LowerBoundShop(benchmark::State& state) {
  const Problem problem(Shop(state.range(0), state.range(1)).data);
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(BoundEveryPlan(problem, 0.1, 1, {}));
  }
}
BENCHMARK(LowerBoundShop)->Args({10, 10})->Args({200, 50})->Unit(benchmark::kMillisecond);

void RegisterOnEveryInstructionSet(const std::string& name, void (*run)(benchmark::State&)) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    benchmark::RegisterBenchmark((name + hwy::TargetName(target)).c_str(),
                                 [=](benchmark::State& state) {
                                   hwy::SetSupportedTargetsForTest(target);
                                   run(state);
                                   hwy::SetSupportedTargetsForTest(0);
                                 });
  }
}

constexpr const char* kBaselineName = "ScalarReference";
constexpr const char* kSimulatePrefix = "Simulate/";
constexpr const char* kOnShiftsPrefix = "OnShifts/";

template <bool kOnShifts>
void RegisterSimulators(const std::string& prefix) {
  benchmark::RegisterBenchmark((prefix + kBaselineName).c_str(), SimulateScalar<kOnShifts>);
  RegisterOnEveryInstructionSet(prefix + kSimulatePrefix, Simulate<kOnShifts>);
}

// Ends the usual table with the speed of each instruction set over the scalar simulator's.
class SpeedupReporter : public TimeKeeper {
 public:
  void Finalize() override {
    const auto baseline = times_.find(kBaselineName);
    if (baseline == times_.end()) return;
    std::printf("\nSpeed over the scalar simulator, on a 10x10 plan (AVX3 is AVX-512):\n");
    for (const auto& [name, time] : times_) {
      if (name.starts_with(kSimulatePrefix)) {
        std::printf("  %-16s %5.1fx\n", name.c_str(), baseline->second / time);
      }
    }
    const auto on_shifts = times_.find(std::string(kOnShiftsPrefix) + kBaselineName);
    if (on_shifts == times_.end()) return;
    std::printf("\nWith three calendars: the same, and the cost over that without calendars:\n");
    for (const auto& [name, time] : times_) {
      const auto slower = times_.find(kOnShiftsPrefix + name);
      if (slower == times_.end() || !name.starts_with(kSimulatePrefix)) continue;
      std::printf("  %-16s %5.1fx %5.1fx\n", name.c_str(), on_shifts->second / slower->second,
                  slower->second / time);
    }
  }
};

}  // namespace
}  // namespace ballast

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  ballast::RegisterSimulators<false>("");
  ballast::RegisterSimulators<true>(ballast::kOnShiftsPrefix);
  ballast::RegisterOnEveryInstructionSet("Draw/", ballast::Draw);
  ballast::SpeedupReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::Shutdown();
}
