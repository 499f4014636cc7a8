#include "core/search/first_timetable.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/proof/feasibility.h"
#include "core/temporal/temporal_network.h"

namespace ballast {
namespace {

using Verdict = Feasibility::Verdict;

// What the complete search needs when it meets no real difficulty.
constexpr int64_t kDecisionsPerActivity = 40;

int64_t EasyDecisions(std::span<const int> group) {
  return kDecisionsPerActivity * (std::ssize(group) + 10);
}

// A limit on iterations has to bound the proof too. Each pays for this many decisions.
constexpr int64_t kDecisionsPerIteration = 100;

ProofBudget WholeBudget(const SearchSettings& settings, std::span<const int> group,
                        const Deadline& deadline) {
  ProofBudget budget{.deadline = deadline, .seed = settings.seed};
  if (settings.iterations) {
    const int64_t iterations = std::min<int64_t>(*settings.iterations, int64_t{1} << 40);
    budget.decisions = EasyDecisions(group) + kDecisionsPerIteration * iterations;
  }
  return budget;
}

void SetStarts(std::span<const int> group, std::span<const double> starts, Timetable& timetable) {
  for (size_t k = 0; k < group.size(); ++k) timetable.starts[group[k]] = starts[k];
}

// Gives every group a timetable. A quick pass over all comes first, so that one that is hard to
// settle does not hide one that is easy to refute.
Verdict SettleGroups(const Problem& problem, const SearchSettings& settings,
                     const Deadline& deadline, Blocks& blocks, std::vector<int>& infeasible) {
  std::vector<bool> settled(blocks.groups.size());
  for (const bool quick : {true, false}) {
    for (size_t g = 0; g < blocks.groups.size(); ++g) {
      const std::vector<int>& group = blocks.groups[g];
      if (group.size() == 1 || settled[g]) continue;
      ProofBudget budget = WholeBudget(settings, group, deadline);
      if (quick) budget.decisions = EasyDecisions(group);
      const Feasibility found =
          FindTimetable(problem, group, problem.planning_durations(), /*with_dates=*/false, budget);
      if (found.verdict == Verdict::kInfeasible) infeasible = group;
      if (found.verdict == Verdict::kFeasible) {
        SetStarts(group, found.starts, blocks.timetable);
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
void MergeDatedGroups(const Structure& structure, Blocks& blocks) {
  const Components& components = structure.components();
  std::vector<std::vector<int>> earlier(components.members.size());
  std::vector<bool> dated(components.members.size());
  for (const Lag& lag : structure.problem().lags()) {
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

// Places the blocks in order of `priorities`. False if that misses a latest date.
bool Place(BlockScheduler& scheduler, std::vector<double> priorities, Blocks& blocks) {
  if (scheduler.Schedule(priorities).lateness > 0) return false;
  blocks.timetable = scheduler.TimetableOf(priorities);
  return true;
}

}  // namespace

FirstTimetable FindFirstTimetable(const Structure& structure, const SearchSettings& settings,
                                  const Deadline& deadline) {
  const Problem& problem = structure.problem();
  Blocks blocks{structure.components().members,
                {std::vector<double>(problem.activity_count()), structure.PaddedDurations(0)}};
  FirstTimetable first;
  if (SettleGroups(problem, settings, deadline, blocks, first.infeasible_activities) !=
      Verdict::kFeasible) {
    return first;
  }
  BlockScheduler scheduler = blocks.Scheduler(structure);
  if (Place(scheduler, UrgenciesOf(structure, blocks, scheduler), blocks))
    return {std::move(blocks)};

  MergeDatedGroups(structure, blocks);
  const std::vector<int>& dated = blocks.groups.front();
  const Feasibility found =
      FindTimetable(problem, dated, problem.planning_durations(),
                    /*with_dates=*/true, WholeBudget(settings, dated, deadline));
  if (found.verdict == Verdict::kInfeasible) first.infeasible_activities = dated;
  if (found.verdict != Verdict::kFeasible) return first;
  SetStarts(dated, found.starts, blocks.timetable);
  BlockScheduler around_dates = blocks.Scheduler(structure);
  std::vector<double> priorities = UrgenciesOf(structure, blocks, around_dates);
  priorities.front() = std::ranges::min(priorities) - problem.horizon();
  if (Place(around_dates, std::move(priorities), blocks)) first.blocks = std::move(blocks);
  return first;
}

Blocks BlocksOf(const Structure& structure, const Plan& plan) {
  std::vector<double> durations = structure.PaddedDurations(0);
  return {structure.components().members, {Execute(plan.rules, durations), durations}};
}

Blocks PadBlocks(const Structure& structure, Blocks blocks, double padding, Random& random,
                 const Deadline& deadline) {
  const Problem& problem = structure.problem();
  std::vector<double> durations = structure.PaddedDurations(0);
  for (const std::vector<int>& group : blocks.groups) {
    for (const double share : {1.0, 0.7, 0.45, 0.2, 0.0}) {
      for (const int i : group) durations[i] = WideCover(problem, i, share * padding).longest;
      const Feasibility found =
          group.size() == 1 ? Feasibility{Verdict::kFeasible, {0}}
                            : FindTimetable(problem, group, durations, /*with_dates=*/false,
                                            {deadline, EasyDecisions(group), random.Bits()});
      if (found.verdict != Verdict::kFeasible) continue;
      SetStarts(group, found.starts, blocks.timetable);
      for (const int i : group) blocks.timetable.durations[i] = durations[i];
      break;
    }
  }
  return blocks;
}

std::vector<double> UrgenciesOf(const Structure& structure, const Blocks& blocks,
                                const BlockScheduler& scheduler) {
  TemporalNetwork network(structure.problem());
  // Padded durations may not fit the dates.
  if (!network.Reset(blocks.timetable.durations, {})) {
    network.Reset(structure.problem().planning_durations(), {});
  }
  return scheduler.Urgencies(network.ComputeTails());
}

}  // namespace ballast
