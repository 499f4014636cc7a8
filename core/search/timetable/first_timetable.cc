#include "core/search/timetable/first_timetable.h"

#include <algorithm>
#include <utility>

#include "core/exact/timetable_search.h"
#include "core/search/timetable/serial_scheduler.h"

namespace ballast {
namespace {

using Verdict = Feasibility::Verdict;

ProofBudget WholeBudget(const SearchSettings& settings, std::span<const int> group,
                        const Deadline& deadline) {
  ProofBudget budget{.deadline = deadline, .seed = settings.seed};
  if (settings.iterations) {
    const int64_t iterations = std::min<int64_t>(*settings.iterations, int64_t{1} << 40);
    budget.decisions = EasyDecisions(group) + kDecisionsInAnIteration * iterations;
  }
  return budget;
}

// Gives every group a timetable. The cheapest way is tried on all first, so that one that is hard
// to settle does not hide one that is easy to refute.
Verdict SettleGroups(const Traits& traits, const SearchSettings& settings, const Deadline& deadline,
                     Blocks& blocks, std::vector<int>& infeasible) {
  const Problem& problem = traits.problem();
  Random random(settings.seed);
  SerialScheduler serial(traits, /*with_dates=*/false, deadline);
  serial.SetDurations(AllActivities(problem), problem.planning_durations());
  std::vector<bool> settled;
  for (const std::vector<int>& group : blocks.groups) {
    settled.push_back(group.size() == 1 ||
                      serial.Construct(group, random, blocks.timetable.starts));
  }
  for (const bool quick : {true, false}) {
    for (size_t g = 0; g < blocks.groups.size(); ++g) {
      const std::vector<int>& group = blocks.groups[g];
      if (settled[g]) continue;
      ProofBudget budget = WholeBudget(settings, group, deadline);
      if (quick) budget.decisions = EasyDecisions(group);
      const Feasibility found =
          FindTimetable(problem, group, problem.planning_durations(), /*with_dates=*/false, budget);
      if (found.verdict == Verdict::kInfeasible) infeasible = group;
      if (found.verdict == Verdict::kFeasible) {
        blocks.SetStarts(group, found.starts);
        settled[g] = true;
      } else if (found.verdict == Verdict::kInfeasible || !quick) {
        return found.verdict;
      }
    }
  }
  return Verdict::kFeasible;
}

// Merges into the first group all that have a latest date, or lags that lead to one. The others can
// always wait until these are over.
void MergeDatedGroups(const Traits& traits, Blocks& blocks) {
  const Components& components = traits.ties().components();
  std::vector<std::vector<int>> earlier(components.members.size());
  std::vector<bool> dated(components.members.size());
  for (const Lag& lag : traits.problem().lags()) {
    if (lag.from.activity == kOrigin) continue;
    const int from = components.of[lag.from.activity];
    if (lag.to.activity == kOrigin) {
      dated[from] = true;
    } else {
      earlier[components.of[lag.to.activity]].push_back(from);
    }
  }
  blocks.groups.assign(1, {});
  for (int c = std::ssize(dated) - 1; c >= 0; --c) {
    const std::vector<int>& members = components.members[c];
    if (dated[c]) {
      for (const int before : earlier[c]) dated[before] = true;
      blocks.groups.front().insert(blocks.groups.front().end(), members.begin(), members.end());
    } else {
      blocks.groups.push_back(members);
    }
  }
  std::ranges::sort(blocks.groups.front());
}

// Gives the first group a timetable that keeps its dates.
Verdict SettleDated(const Traits& traits, const SearchSettings& settings, const Deadline& deadline,
                    Blocks& blocks) {
  const Problem& problem = traits.problem();
  const std::vector<int>& dated = blocks.groups.front();
  Random random(settings.seed);
  SerialScheduler serial(traits, /*with_dates=*/true, deadline);
  serial.SetDurations(dated, problem.planning_durations());
  if (serial.Construct(dated, random, blocks.timetable.starts)) return Verdict::kFeasible;
  const Feasibility found =
      FindTimetable(problem, dated, problem.planning_durations(),
                    /*with_dates=*/true, WholeBudget(settings, dated, deadline));
  if (found.verdict == Verdict::kFeasible) blocks.SetStarts(dated, found.starts);
  return found.verdict;
}

// Places the blocks in order of `priorities`. False if that misses a latest date.
bool Place(BlockScheduler& scheduler, std::vector<double> priorities, Blocks& blocks) {
  if (scheduler.Schedule(priorities).lateness > 0) return false;
  blocks.timetable = scheduler.TimetableOf(priorities);
  return true;
}

}  // namespace

FirstTimetable FindFirstTimetable(const Traits& traits, const SearchSettings& settings,
                                  const Deadline& deadline) {
  const Problem& problem = traits.problem();
  Blocks blocks = UntimedBlocks(traits);
  FirstTimetable first;
  if (SettleGroups(traits, settings, deadline, blocks, first.infeasible_activities) !=
      Verdict::kFeasible) {
    return first;
  }
  BlockScheduler scheduler = blocks.Scheduler(traits);
  if (Place(scheduler, UrgenciesOf(traits, blocks, scheduler), blocks)) {
    return {std::move(blocks)};
  }

  MergeDatedGroups(traits, blocks);
  const Verdict verdict = SettleDated(traits, settings, deadline, blocks);
  if (verdict == Verdict::kInfeasible) first.infeasible_activities = blocks.groups.front();
  if (verdict != Verdict::kFeasible) return first;
  BlockScheduler around_dates = blocks.Scheduler(traits);
  std::vector<double> priorities = UrgenciesOf(traits, blocks, around_dates);
  priorities.front() = std::ranges::min(priorities) - problem.horizon();
  if (Place(around_dates, std::move(priorities), blocks)) first.blocks = std::move(blocks);
  return first;
}

}  // namespace ballast
