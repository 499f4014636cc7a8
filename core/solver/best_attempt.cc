#include "core/solver/best_attempt.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/conflict/explanation.h"
#include "core/model/problem_in_modes.h"
#include "core/plan/timetable.h"
#include "core/search/auto_search.h"
#include "core/wording/lists.h"
#include "core/wording/times.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr int64_t kIterations = 3000;

void MakeNominal(Distribution& duration) { duration = Distribution(Fixed{duration.nominal()}); }

void MakeDatesDue(Activity& activity) {
  activity.due.reset();
  if (!HasLatestDate(activity)) return;
  activity.weight = 1;
  activity.due = std::exchange(activity.latest_finish, std::nullopt);
  if (activity.latest_start.value_or(0) == 0) return;
  const double due = *std::exchange(activity.latest_start, {}) + activity.duration.nominal();
  activity.due = std::min(activity.due.value_or(due), due);
}

Problem Softened(ProblemData data) {
  if (std::ranges::none_of(data.activities, HasLatestDate)) {
    std::erase_if(data.links, [](const Link& link) {
      return !link.is_foreseen && (link.min_lag < 0 || link.to.end == End::kFinish);
    });
    for (Link& link : data.links) link.max_lag.reset();
  }
  data.risk_events.clear();
  data.correlations.clear();
  for (Activity& activity : data.activities) {
    MakeDatesDue(activity);
    MakeNominal(activity.duration);
    for (Mode& mode : activity.modes) MakeNominal(mode.duration);
  }
  return Problem(std::move(data));
}

std::string DescribeMisses(const Problem& problem, const Execution& times, bool was_searched) {
  std::vector<std::pair<double, const Lag*>> misses;
  for (const Lag& lag : problem.lags()) {
    if (IsMissed(problem, lag, times)) misses.emplace_back(Shortfall(problem, lag, times), &lag);
  }
  if (misses.empty()) {
    return times.overruns.empty()
               ? ""
               : "In the best attempt, " + ListActivities(problem, times.overruns) +
                     " cannot finish while the units are there.";
  }
  std::ranges::stable_sort(misses, std::greater(), [](const auto& miss) { return miss.first; });
  const bool are_several = misses.size() > 1;
  const auto describe = [&](const auto& miss) {
    return DescribeLag(problem, *miss.second) +
           (are_several ? " (by " + DescribeLength(problem, miss.first) + ")" : "");
  };
  return absl::StrCat(was_searched ? "The best attempt" : "A plan that ignores the lags",
                      " misses by ", are_several ? "up to " : "",
                      DescribeLength(problem, misses.front().first),
                      " at nominal durations: ", ListClauses(misses, describe), ".");
}

}  // namespace

std::string DescribeMisses(const Problem& problem, const Plan& plan) {
  const ProblemInModes chosen(problem, plan.modes);
  return DescribeMisses(*chosen, Execute(*chosen, plan), /*was_searched=*/true);
}

bool HasLatestDate(const Activity& activity) {
  return activity.latest_finish || activity.latest_start.value_or(0) != 0;
}

std::optional<Attempt> BestAttempt(const Problem& problem, const SearchSettings& settings,
                                   const Deadline& deadline) {
  if (!problem.has_missable_lags() || deadline.Expired()) return std::nullopt;
  const Problem soft = Softened(problem.data());
  if (FindPlainConflict(soft, deadline)) return std::nullopt;
  const SearchSettings brief{
      .objective = Objective::kTardiness,
      .iterations = std::min(kIterations, settings.iterations.value_or(kIterations)),
      .threads = settings.threads,
      .seed = settings.seed};
  std::optional<Plan> plan = Search(soft, brief, /*goal=*/kInfinity, deadline, {}).plan;
  if (!plan) return std::nullopt;
  const Execution times = Execute(*ProblemInModes(soft, plan->modes), *plan);
  return Attempt{
      .order = {.edges = std::move(plan->edges), .modes = plan->modes, .turns = plan->turns},
      .misses = DescribeMisses(*ProblemInModes(problem, plan->modes), times,
                               std::ranges::any_of(problem.data().activities, HasLatestDate))};
}

}  // namespace ballast
