#include "core/api/order_check.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/findings/errors.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

using Arcs = std::vector<std::pair<int, int>>;

template <typename Predicate>
Components ComponentsOfLinks(const Problem& problem, Predicate counts) {
  Arcs arcs;
  for (const Lag& lag : problem.lags()) {
    if (!lag.is_date() && counts(lag)) arcs.emplace_back(lag.from.activity, lag.to.activity);
  }
  return FindComponents(problem.activity_count(), arcs);
}

void CheckForeseenLinks(const Problem& problem, Findings& findings) {
  const Components loops =
      ComponentsOfLinks(problem, [](const Lag& lag) { return !lag.is_missable(); });
  for (const Lag& lag : problem.lags()) {
    if (!lag.is_foreseen || loops.of[lag.from.activity] != loops.of[lag.to.activity]) continue;
    findings.Error(
        Element("links", lag.source),
        absl::StrCat("is foreseen, so it must not be on a loop, but other links lead from ",
                     Quoted(problem.activity(lag.to.activity).id), " back to ",
                     Quoted(problem.activity(lag.from.activity).id)));
  }
}

void CheckTiedStarts(const Problem& problem, Findings& findings) {
  const Components ties = ComponentsOfLinks(problem, [&](const Lag& lag) {
    return lag.is_forward() && lag.gap == 0 &&
           (lag.from.end == End::kStart || !problem.can_take_time(lag.from.activity));
  });
  for (const std::vector<int>& members : ties.members) {
    const Activity& first = problem.activity(members.front());
    const auto may_wait_alone = [&](int i) {
      const Activity& activity = problem.activity(i);
      return activity.calendar != first.calendar || problem.timing().shifts(i).room > 0 ||
             std::ranges::any_of(activity.modes,
                                 [&](const Mode& mode) { return mode.calendar != first.calendar; });
    };
    if (members.size() == 1 || std::ranges::none_of(members, may_wait_alone)) continue;
    findings.Error(Element("activities", members.front()),
                   absl::StrCat("a loop of links makes ", Quoted(first.id), " and ",
                                Quoted(problem.activity(members[1]).id),
                                " start together, so they need the same calendars and must not "
                                "avoid breaks; or else use one link with a max_lag of 0"));
  }
}

// Tells whether forward links put one activity's start at or after another's finish.
class ForwardPaths {
 public:
  explicit ForwardPaths(const Problem& problem)
      : ranks_(ComponentsOfLinks(problem, [](const Lag& lag) { return lag.is_forward(); }).of),
        links_from_(problem.activity_count()),
        visits_(problem.activity_count()) {
    for (const Lag& lag : problem.lags()) {
      if (!lag.is_date() && lag.is_forward()) links_from_[lag.from.activity].push_back(&lag);
    }
  }

  bool Lead(int first, int second) {
    ++visit_;
    std::vector<int> reached = {first};
    for (size_t next = 0; next < reached.size(); ++next) {
      for (const Lag* lag : links_from_[reached[next]]) {
        const int to = lag->to.activity;
        if ((next == 0 && lag->from.end == End::kStart) || ranks_[to] > ranks_[second]) continue;
        if (to == second) return true;
        if (std::exchange(visits_[to], visit_) != visit_) reached.push_back(to);
      }
    }
    return false;
  }

 private:
  std::vector<int> ranks_;  // Topological.
  std::vector<std::vector<const Lag*>> links_from_;
  std::vector<int> visits_;
  int visit_ = 0;
};

void CheckEndsOfHolds(const Problem& problem, Findings& findings) {
  ForwardPaths paths(problem);
  for (int i = 0; i < problem.activity_count() && !findings.is_full(); ++i) {
    for (const Hold& hold : problem.activity(i).holds) {
      if (hold.until == FinishOf(i) || paths.Lead(i, hold.until.activity)) continue;
      const std::string fault =
          hold.until.activity == i
              ? "only until its own start: name a later activity"
              : absl::StrCat("until ", Quoted(problem.activity(hold.until.activity).id),
                             ", which need not follow it: add a finish-to-start link between them");
      findings.Error(Element("activities", i) + ".holds",
                     absl::StrCat(Quoted(problem.activity(i).id), " holds ",
                                  Quoted(problem.data().resources[hold.resource].id), " ", fault));
      break;
    }
  }
}

}  // namespace

void CheckOrderOfLinks(const Problem& problem, Findings& findings) {
  if (problem.uses(kForeseenLinks)) CheckForeseenLinks(problem, findings);
  if (problem.uses(kCalendars)) CheckTiedStarts(problem, findings);
  if (problem.uses(kHolds)) CheckEndsOfHolds(problem, findings);
}

}  // namespace ballast
