#include "core/risk/simulation/simulator.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "core/risk/rounding.h"

namespace ballast {

Simulator::Simulator(const Problem& problem, DurationRows layout)
    : epoch_(EpochOf(problem)),
      machine_(epoch_ > 0 ? AnyMachine(Machine<double>(problem, layout))
                          : AnyMachine(Machine<float>(problem, layout))) {}

void Simulator::FollowMode(int activity) {
  std::visit([&](auto& machine) { machine.program.FollowMode(activity); }, machine_);
}

void Simulator::Load(std::span<const StartRule> rules) {
  std::visit([&](auto& machine) { machine.program.Load(rules); }, machine_);
}

void Simulator::Load(const Plan& plan, int scenarios_at_once) {
  std::visit([&](auto& machine) { machine.program.Load(plan, scenarios_at_once); }, machine_);
}

MissCount Simulator::Run(std::span<const float> durations, const Output& output) {
  if (auto* quick = std::get_if<Machine<float>>(&machine_)) {
    return ExecuteBlock(quick->program, durations,
                        {.times = quick->times,
                         .makespans = output.makespans,
                         .tardiness = output.tardiness,
                         .misses_by_lag = output.misses_by_lag});
  }
  auto& precise = std::get<Machine<double>>(machine_);
  const int count = std::min<int>(kScenariosInBlock, std::ssize(output.makespans));
  std::array<double, kScenariosInBlock> makespans;
  std::array<double, kScenariosInBlock> tardiness;
  const MissCount misses = ExecuteBlock(precise.program, durations,
                                        {.times = precise.times,
                                         .makespans = std::span(makespans).first(count),
                                         .tardiness = tardiness,
                                         .misses_by_lag = output.misses_by_lag});
  for (int s = 0; s < count; ++s) {
    output.makespans[s] = static_cast<float>(makespans[s] - epoch_);
    if (!output.tardiness.empty()) output.tardiness[s] = static_cast<float>(tardiness[s]);
  }
  return misses;
}

MissCount Simulator::Run(const Scenarios& scenarios, int first_block, int last_block,
                         const Output& output) {
  assert(last_block <= scenarios.block_count());
  MissCount total;
  for (int block = first_block; block < last_block; ++block) {
    const auto part = [&](std::span<float> all) {
      return all.empty() ? all : all.subspan(block * kScenariosInBlock, kScenariosInBlock);
    };
    total += Run(scenarios.rows(block),
                 {part(output.makespans), part(output.tardiness), output.misses_by_lag});
  }
  return total;
}

}  // namespace ballast
