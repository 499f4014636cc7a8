#include "core/conflict/mode_search.h"

#include <algorithm>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "core/check/obstruction.h"
#include "core/conflict/mode_conflicts.h"
#include "core/conflict/proof_view.h"
#include "core/exact/subproblem.h"
#include "core/exact/tick_model.h"
#include "core/wording/infeasibility.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr int kMostChoices = 64;

// While modes are open, a long proof is better left to the branches.
constexpr int64_t kDecisionsForABranch = 500;

class ModeSearch {
 public:
  ModeSearch(const Problem& problem, ProofBudget budget)
      : problem_(problem), budget_(std::move(budget)), data_(problem.data()) {}

  // Whether there is no timetable, whichever modes the `open` activities take.
  bool Refute(std::span<const int> open) {  // NOLINT(misc-no-recursion): kMostChoices deep at most.
    if (budget_.decisions.value_or(1) <= 0 || budget_.deadline.Expired()) return false;
    if (RefuteAsItIs(open.empty())) return true;
    if (open.empty()) return false;
    const Activity& stated = problem_.activity(open.front());
    Activity& activity = data_.activities[open.front()];
    for (const Mode& mode : stated.modes) {
      activity.modes = {mode};
      activity.SetMode(0);
      if (!Refute(open.subspan(1))) return false;
    }
    activity = stated;
    return true;
  }

  Conflict Describe() const {
    Conflict conflict{.activities = {culprits_.begin(), culprits_.end()}};
    std::vector<int> lags;
    for (const Subproblem::Gap gap : SubproblemOf(problem_, conflict.activities, true).gaps) {
      lags.push_back(gap.lag);
    }
    conflict.links = LinksAmong(problem_, lags);
    std::set<int> resources;
    const auto note = [&](std::span<const Demand> demands) {
      for (const auto [resource, units] : demands) {
        if (units > 0) resources.insert(resource);
      }
    };
    for (const int i : culprits_) {
      note(problem_.activity(i).demands);
      for (const Mode& mode : problem_.activity(i).modes) note(mode.demands);
    }
    conflict.resources.assign(resources.begin(), resources.end());
    conflict.description =
        DescribeInfeasibility(problem_, conflict, lags) + " Every choice of their modes was tried.";
    return conflict;
  }

 private:
  bool Blame(std::span<const int> activities) {
    culprits_.insert(activities.begin(), activities.end());
    return !activities.empty();
  }

  bool RefuteAsItIs(bool is_last_chance) {
    if (budget_.decisions) *budget_.decisions -= problem_.activity_count();
    const Problem branch(data_);
    if (const auto conflict = FindBudgetConflict(branch, 0)) return Blame(conflict->activities);
    const ProofView view(branch);
    const Problem& problem = view.problem();
    if (problem.uses(kCalendars)) {
      StepMeter unlimited;
      if (const auto found = FindObstruction(problem, {}, unlimited))
        return Blame(found->activities);
    }
    ProofBudget budget = budget_;
    if (!is_last_chance) budget.decisions = kDecisionsForABranch;
    const TimetableResult result = SearchTimetable(
        TickModel(problem, WholeProblem(problem), problem.planning_durations()), budget);
    if (budget_.decisions) *budget_.decisions -= result.feasibility.decisions;
    return Blame(result.culprits);
  }

  const Problem& problem_;
  ProofBudget budget_;
  ProblemData data_;  // With one mode left to each activity that is fixed.
  std::set<int> culprits_;
};

}  // namespace

std::optional<Conflict> RefuteEveryChoice(const Problem& problem, const ProofBudget& budget) {
  std::vector<int> open = AllActivities(problem);
  std::erase_if(open, [&](int i) { return problem.activity(i).modes.size() <= 1; });
  if (std::ssize(open) > kMostChoices) return std::nullopt;
  ModeSearch search(problem, budget);
  if (!search.Refute(open)) return std::nullopt;
  return search.Describe();
}

}  // namespace ballast
