#include "core/wording/infeasibility.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/wording/lists.h"
#include "core/wording/times.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

bool OnlyOrders(const Problem& problem, std::span<const int> lags) {
  return std::ranges::all_of(lags, [&](int k) {
    const Lag& lag = problem.lags()[k];
    return lag.kind == Lag::Kind::kMinLag && problem.data().links[lag.source].min_lag >= 0;
  });
}

// A hold until some activity outside the conflict plays no part in it.
std::vector<int> HoldersIn(const Problem& problem, const Conflict& conflict) {
  std::vector<int> holders = conflict.activities;
  std::erase_if(holders, [&](int i) {
    return std::ranges::none_of(problem.activity(i).holds, [&](const Hold& hold) {
      return hold.until.activity != i &&
             std::ranges::binary_search(conflict.activities, hold.until.activity);
    });
  });
  return holders;
}

std::string ListCapacities(const Problem& problem, std::span<const int> resources) {
  return ListWords(resources, [&](int r) {
    return absl::StrCat(QuotedId(problem.data().resources[r].id), " (",
                        DescribeUnits(problem, r, problem.capacity(r)), ")");
  });
}

std::string Headline(const Problem& problem, const Conflict& conflict) {
  const std::string names = ListActivities(problem, conflict.activities);
  if (!conflict.resources.empty()) {
    return absl::StrCat("There is no way to fit ", names, " within the capacity of ",
                        ListCapacities(problem, conflict.resources), ".");
  }
  const bool has_time_off = std::ranges::any_of(
      conflict.activities, [&](int i) { return problem.timing().shifts(i).calendar != nullptr; });
  return absl::StrCat(has_time_off ? "The lags, dates and calendars of " : "The lags and dates of ",
                      names, " contradict each other.");
}

// `2 of "crew" and 1 of "pump"`, or nothing if `demands` have none of `resources`.
std::string Needs(const Problem& problem, std::vector<Demand> demands,
                  std::span<const int> resources) {
  std::erase_if(demands, [&](Demand demand) {
    return demand.units == 0 || std::ranges::count(resources, demand.resource) == 0;
  });
  std::ranges::sort(demands, {}, &Demand::resource);
  return ListWords(demands, [&](Demand demand) {
    return absl::StrCat(DescribeUnits(problem, demand.resource, demand.units), " of ",
                        ListResources(problem, {&demand.resource, 1}));
  });
}

// `takes 3 and needs 2 of "crew"`.
std::string Work(const Problem& problem, int i, const Mode& mode, std::span<const int> resources) {
  const Activity& activity = problem.activity(i);
  const double length = mode.duration.nominal();
  const int calendar = activity.on_break == OnBreak::kPause ? mode.calendar : kElapsed;
  const bool is_instant = length == 0 && problem.can_take_time(i);
  const bool avoids = activity.on_break == OnBreak::kAvoid && mode.calendar != kElapsed;
  const bool claims = length > 0 || is_instant || !activity.holds.empty();
  const std::string needs = claims ? Needs(problem, mode.demands, resources) : "";
  return absl::StrCat("takes ",
                      is_instant ? "an instant" : DescribeLength(problem, length, calendar),
                      avoids ? " without a break" : "", needs.empty() ? "" : " and needs ", needs);
}

std::string ListWork(const Problem& problem, const Conflict& conflict) {
  return ListClauses(conflict.activities, [&](int i) {
    const Activity& activity = problem.activity(i);
    const Mode own{"", activity.duration, activity.demands, activity.calendar};
    const auto work = [&](const Mode& mode) { return Work(problem, i, mode, conflict.resources); };
    return absl::StrCat(QuotedId(activity.id), " ",
                        activity.modes.size() > 1
                            ? JoinPhrases(activity.modes, ", or ", ", or ", work)
                            : work(own));
  });
}

}  // namespace

bool IsLoop(const Problem& problem, std::span<const int> lags) {
  return !lags.empty() && OnlyOrders(problem, lags);
}

std::string DescribeInfeasibility(const Problem& problem, const Conflict& conflict,
                                  std::span<const int> lags) {
  if (conflict.resources.empty() && IsLoop(problem, lags)) {
    return absl::StrCat("The links of ", ListActivities(problem, conflict.activities),
                        " form a loop, so each waits for itself: ", ListLags(problem, lags),
                        ". Remove or reverse one of these links.");
  }
  std::vector<std::string> sentences = {Headline(problem, conflict)};
  const std::string holds = ListHolds(problem, HoldersIn(problem, conflict), conflict.resources);
  if (!holds.empty()) sentences.push_back(holds + ".");
  if (!lags.empty()) sentences.push_back(ListLags(problem, lags) + ".");
  sentences.push_back(ListWork(problem, conflict) + ".");

  std::vector<int> uncertain = conflict.activities;
  std::erase_if(uncertain, [&](int i) { return !problem.is_uncertain(i); });
  if (!holds.empty() && OnlyOrders(problem, lags)) {
    sentences.emplace_back(
        "That is a deadlock in any order: a hold cannot end until work has run that needs what it "
        "keeps.");
  } else if (!uncertain.empty()) {
    sentences.push_back(
        absl::StrCat("This takes the uncertain duration", uncertain.size() > 1 ? "s" : "", " of ",
                     ListWords(uncertain, [&](int i) { return QuotedId(problem.activity(i).id); }),
                     " at the mean; shorter ones might fit."));
  }
  return absl::StrJoin(sentences, " ");
}

}  // namespace ballast
