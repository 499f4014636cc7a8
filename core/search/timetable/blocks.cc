#include "core/search/timetable/blocks.h"

#include "core/exact/timetable_search.h"
#include "core/plan/cover.h"
#include "core/search/timetable/serial_scheduler.h"
#include "core/temporal/temporal_network.h"

namespace ballast {
namespace {

constexpr int kDecisionsForAnActivity = 40;

std::vector<double> PathUrgencies(const Traits& traits, const Blocks& blocks,
                                  const BlockScheduler& scheduler) {
  TemporalNetwork network(traits.problem());
  // Padded durations may not fit the dates, and the network needs no stretched ones.
  if ((traits.problem().uses(kCalendars) || !network.Reset(blocks.timetable.durations, {})) &&
      !network.Reset(traits.problem().planning_durations(), {})) {
    return std::vector<double>(scheduler.block_count());
  }
  return scheduler.Urgencies(network.ComputeTails());
}

}  // namespace

void Blocks::SetStarts(std::span<const int> group, std::span<const double> starts) {
  for (size_t k = 0; k < group.size(); ++k) timetable.starts[group[k]] = starts[k];
}

Blocks UntimedBlocks(const Traits& traits) {
  return {traits.ties().components().members,
          {std::vector<double>(traits.problem().activity_count()), traits.PaddedDurations(0)}};
}

Blocks BlocksOf(const Traits& traits, const Plan& plan) {
  std::vector<double> durations = traits.PaddedDurations(0);
  return {traits.ties().components().members,
          {Execute(traits.problem(), plan.rules, durations).starts, durations}};
}

Blocks PadBlocks(const Traits& traits, Blocks blocks, double padding, Random& random,
                 const Deadline& deadline) {
  using Verdict = Feasibility::Verdict;
  const Problem& problem = traits.problem();
  std::vector<double> durations = traits.PaddedDurations(0);
  SerialScheduler serial(traits, /*with_dates=*/false, deadline);
  const auto settle = [&](std::span<const int> group) {
    if (group.size() == 1) return true;
    if (deadline.Expired()) return false;
    serial.SetDurations(group, durations);
    if (serial.Construct(group, random, blocks.timetable.starts)) return true;
    const Feasibility found = FindTimetable(problem, group, durations, /*with_dates=*/false,
                                            {deadline, EasyDecisions(group), random.Bits()});
    if (found.verdict == Verdict::kFeasible) blocks.SetStarts(group, found.starts);
    return found.verdict == Verdict::kFeasible;
  };
  for (const std::vector<int>& group : blocks.groups) {
    for (const double share : {1.0, 0.7, 0.45, 0.2, 0.0}) {
      for (const int i : group) durations[i] = WideCover(problem, i, share * padding).longest;
      if (!settle(group)) continue;
      for (const int i : group) {
        blocks.timetable.durations[i] = durations[i] * (group.size() == 1 ? traits.stretch(i) : 1);
      }
      break;
    }
  }
  return blocks;
}

std::vector<double> UrgenciesOf(const Traits& traits, const Blocks& blocks,
                                BlockScheduler& scheduler) {
  std::vector<double> urgencies = PathUrgencies(traits, blocks, scheduler);
  const auto lateness = [&](std::vector<double> times) {
    return scheduler.Schedule(times).lateness;
  };
  if (!traits.ties().has_latest_dates()) return urgencies;
  std::vector<double> by_date = scheduler.DateUrgencies(urgencies);
  return lateness(by_date) < lateness(urgencies) ? by_date : urgencies;
}

int64_t EasyDecisions(std::span<const int> group) {
  return kDecisionsForAnActivity * (std::ssize(group) + 10);
}

}  // namespace ballast
