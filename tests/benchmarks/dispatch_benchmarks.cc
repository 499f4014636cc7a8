// Times one scenario of a plan that dispatches: against a plain dispatcher, in vector lanes and by
// events, and at ten times the size. Takes Google Benchmark's flags.

#include <benchmark/benchmark.h>

#include <array>
#include <cstdio>
#include <string>

#include "absl/strings/str_format.h"
#include "core/plan/dispatch/dispatcher.h"
#include "core/risk/rounding.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/simulator.h"
#include "tests/benchmarks/time_keeper.h"
#include "tests/support/plain_dispatcher.h"
#include "tests/support/random_shops.h"
#include "tests/support/real_work.h"

namespace ballast {
namespace {

using Generator = ProblemData (*)(int, double, Random&);

// A problem, a rule with fixed keys in both its forms, and a block of scenarios.
struct Workload {
  Workload(Generator generate, int activities) : problem(generate(activities, 0.3, random)) {
    rule = PlainDispatcher::WithFixedKeys(PlainDispatcher::RuleFor(problem, 400, 20, 1.5));
    plan = PlainDispatcher::PlanOf(problem, rule);
    Sampler sampler(problem, 1, DurationRows::kByOption);
    block.resize(sampler.values_in_block());
    sampler.Draw(block);
  }

  Random random{1};
  Problem problem;
  PlainDispatcher::Rule rule;
  Plan plan;
  Rows<float> block;
};

template <typename Executor>
void RunBlocks(benchmark::State& state, const Workload& work, Executor executor) {
  while (state.KeepRunningBatch(kScenariosInBlock)) {
    for (int s = 0; s < kScenariosInBlock; ++s)
      benchmark::DoNotOptimize(executor.Run(&work.block[s], kScenariosInBlock));
  }
}

void Plain(benchmark::State& state, Generator generate, int activities) {
  const Workload work(generate, activities);
  RunBlocks(state, work, PlainDispatcher(work.problem, work.rule));
}

void ByEvents(benchmark::State& state, Generator generate, int activities) {
  const Workload work(generate, activities);
  RunBlocks(
      state, work,
      Dispatcher(work.problem, work.plan, SampledDurations(work.problem, DurationRows::kByOption)));
}

// In lanes where that is expected to be quicker, as the search and the certificate run it.
void AsShipped(benchmark::State& state, Generator generate, int activities) {
  const Workload work(generate, activities);
  Simulator simulator(work.problem, DurationRows::kByOption);
  simulator.Load(work.plan);
  std::array<float, kScenariosInBlock> makespans;
  while (state.KeepRunningBatch(kScenariosInBlock)) simulator.Run(work.block, {makespans});
  state.SetLabel(IsQuickerInLanes(work.problem, work.plan) ? "in lanes" : "by events");
}

struct Case {
  const char* name;
  Generator generate;
  int activities;
};

constexpr std::array<Case, 6> kCases = {{{"Factory", Factory, 700},
                                         {"CrewedFactory", CrewedFactory, 700},
                                         {"Bottleneck", Bottleneck, 1000},
                                         {"Portfolio", Portfolio, 1000},
                                         {"LevelledProject", LevelledProject, 1000},
                                         {"NarrowProject", RandomPoolProject, 120}}};

// Ends the usual table with the ratios of its times.
class RatioReporter : public TimeKeeper {
 public:
  void Finalize() override {
    std::printf("\n%-16s %10s %18s %18s %18s\n", "", "Activities", "Speed over plain",
                "Over events alone", "Ten times costs");
    for (const auto& [name, generate, activities] : kCases) {
      const auto ratio = [&, prefix = std::string(name) + "/"](const char* slower) {
        const auto found = times_.find(prefix + slower);
        const auto shipped = times_.find(prefix + "AsShipped");
        return found == times_.end() || shipped == times_.end()
                   ? std::string("-")
                   : absl::StrFormat("%.1fx", found->second / shipped->second);
      };
      std::printf("%-16s %10d %18s %18s %18s\n", name, activities, ratio("Plain").c_str(),
                  ratio("ByEvents").c_str(), ratio("TenTimes").c_str());
    }
  }
};

}  // namespace
}  // namespace ballast

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  for (const auto& [name, generate, activities] : ballast::kCases) {
    const auto add = [prefix = std::string(name) + "/", generate = generate](const char* kind,
                                                                             auto run, int size) {
      benchmark::RegisterBenchmark((prefix + kind).c_str(), run, generate, size)
          ->Unit(benchmark::kMicrosecond);
    };
    if (generate != ballast::CrewedFactory) add("Plain", ballast::Plain, activities);
    add("ByEvents", ballast::ByEvents, activities);
    add("AsShipped", ballast::AsShipped, activities);
    add("TenTimes", ballast::AsShipped, 10 * activities);
  }
  ballast::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::Shutdown();
}
