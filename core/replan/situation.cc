#include "core/replan/situation.h"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/infinity.h"
#include "core/base/random.h"
#include "core/replan/overruns.h"
#include "core/temporal/components.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

// That an activity is still running tells nothing, if it would have finished by now this seldom.
constexpr double kNegligibleChance = 1e-4;

// The table of joint draws has as many rows as this many values allow, within these limits.
constexpr size_t kValuesInTable = 1 << 18;
constexpr size_t kFewestRows = 1 << 10;
constexpr size_t kMostRows = 1 << 15;

// A quantile is rough if fewer draws than this lie beyond it.
constexpr double kDrawsInTail = 20;

// The running activities that have no `remaining`, by position.
std::map<int, Overrun> OverrunsOf(const Problem& problem, const History& history) {
  std::map<int, Overrun> overruns;
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!history.IsRunning(i) || history.activities[i].remaining) continue;
    overruns[i] = {&problem.activity(i).duration, TimeSpent(problem, history, i), {}};
  }
  for (int e = 0; e < std::ssize(problem.data().risk_events); ++e) {
    const RiskEvent& event = problem.data().risk_events[e];
    if (event.probability == 0) continue;
    for (const int i : event.activities) {
      if (const auto found = overruns.find(i); found != overruns.end()) {
        found->second.events.push_back(e);
      }
    }
  }
  return overruns;
}

bool CouldHaveFinished(const Overrun& overrun) {
  return overrun.spent > 0 && overrun.own->Below(overrun.spent).probability > kNegligibleChance;
}

bool HasNoTimeLeft(const Problem& problem, const History& history, int i) {
  const std::optional<Distribution>& remaining = history.activities[i].remaining;
  return remaining ? remaining->Max() == 0
                   : TimeSpent(problem, history, i) >= problem.longest_duration(i);
}

class SituationBuilder {
 public:
  SituationBuilder(const Problem& problem, const History& history)
      : stated_(problem.data()),
        past_(history),
        overruns_(OverrunsOf(problem, history)),
        data_(stated_),
        history_(history) {}

  Situation Build(double risk) && {
    std::vector<int> tied;
    for (const auto& [i, overrun] : overruns_) {
      if (!IsTiedToEvents(overrun)) {
        history_.activities[i].remaining = overrun.own->RemainingAfter(overrun.spent);
      } else if (overrun.HasTimeLeft(stated_.risk_events)) {
        tied.push_back(i);
      } else {
        history_.activities[i].remaining = Distribution();
      }
    }
    for (RiskEvent& event : data_.risk_events) {
      std::erase_if(event.activities, [&](int i) { return !CanStillLengthen(event, i); });
    }
    WarnOfUnusedEvents();
    WarnOfUnusedCorrelations();
    if (const double draws = DrawJointly(tied); draws * risk < kDrawsInTail) {
      warnings_.push_back(
          {Warning::Code::kUnusedEvidence,
           absl::StrFormat(
               "What the time spent on running work tells of its risk events rests on about %.0f "
               "draws, which is few for a risk of %g. Give `remaining` to replace it.",
               draws, risk)});
    }
    return {Problem(std::move(data_)), std::move(history_), std::move(warnings_)};
  }

 private:
  // Otherwise the events can be added to what is left of its own duration. A relative one cannot,
  // since it lengthens the part that is spent too.
  bool IsTiedToEvents(const Overrun& overrun) const {
    const auto is_relative = [&](int e) { return stated_.risk_events[e].is_relative; };
    if (overrun.events.empty() || overrun.spent == 0) return false;
    return CouldHaveFinished(overrun) || std::ranges::any_of(overrun.events, is_relative);
  }

  bool CanStillLengthen(const RiskEvent& event, int i) const {
    if (!past_.IsRunning(i)) return !past_.HasFinished(i);
    if (past_.activities[i].remaining) return event.touches_remaining;
    return !IsTiedToEvents(overruns_.at(i));
  }

  // Returns the least that any group's draws are worth. Groups share no event, and are independent.
  double DrawJointly(std::span<const int> tied) {
    const int first_event = static_cast<int>(tied.size());
    std::vector<std::pair<int, int>> arcs;
    for (int k = 0; k < first_event; ++k) {
      for (const int e : overruns_.at(tied[k]).events) {
        arcs.insert(arcs.end(), {{k, first_event + e}, {first_event + e, k}});
      }
    }
    Components groups = FindComponents(first_event + std::ssize(stated_.risk_events), arcs);
    std::erase_if(groups.members, [](const std::vector<int>& nodes) { return nodes.size() == 1; });
    size_t columns = 1;
    for (const std::vector<int>& nodes : groups.members) columns += nodes.size();
    const auto rows = std::bit_floor(std::clamp(kValuesInTable / columns, kFewestRows, kMostRows));

    double least = kInfinity;
    Random random(0);
    for (std::vector<int>& nodes : groups.members) {
      std::ranges::sort(nodes);
      std::vector<int> activities;
      std::vector<int> events;
      for (const int node : nodes) {
        if (node < first_event) activities.push_back(tied[node]);
        if (node >= first_event) events.push_back(node - first_event);
      }
      least = std::min(least, DrawGroup(activities, events, static_cast<int>(rows), random));
    }
    return least;
  }

  double DrawGroup(std::span<const int> activities, std::span<const int> events, int rows,
                   Random& random) {
    std::vector<Overrun> overruns;
    overruns.reserve(activities.size());
    for (const int i : activities) overruns.push_back(overruns_.at(i));
    const JointDraws draws = DrawGiven(overruns, events, stated_.risk_events, rows, random);
    for (size_t k = 0; k < activities.size(); ++k) {
      history_.activities[activities[k]].remaining = draws.remaining[k].distribution;
      data_.activities[activities[k]].ranks = draws.remaining[k].ranks;
    }
    for (size_t k = 0; k < events.size(); ++k) {
      RiskEvent& event = data_.risk_events[events[k]];
      event.probability = 1;
      event.delay = draws.delays[k].distribution;
      event.ranks = draws.delays[k].ranks;
    }
    return draws.effective_count;
  }

  void WarnOfUnusedEvents() {
    std::vector<const RiskEvent*> unused;
    for (const RiskEvent& event : stated_.risk_events) {
      const auto has_finished = [&](int i) { return past_.HasFinished(i); };
      const bool is_certain =
          event.probability == 0 || (event.probability == 1 && event.delay.is_fixed());
      if (!is_certain && std::ranges::any_of(event.activities, has_finished) &&
          std::ranges::any_of(event.activities, [&](int i) { return IsStillOpen(event, i); })) {
        unused.push_back(&event);
      }
    }
    if (unused.empty()) return;
    warnings_.push_back({Warning::Code::kUnusedEvidence,
                         absl::StrCat("Finished work may show whether the risk event ",
                                      QuotedId(unused.front()->id),
                                      " has happened, but that is not used for the work that is "
                                      "left. Change its probability if you know.",
                                      AndMore(unused.size() - 1))});
  }

  bool IsStillOpen(const RiskEvent& event, int i) const {
    return overruns_.contains(i) || CanStillLengthen(event, i);
  }

  void WarnOfUnusedCorrelations() {
    std::vector<int> witnesses;
    for (const Correlation& group : stated_.correlations) {
      if (const std::optional<int> witness = FindWitness(group)) witnesses.push_back(*witness);
    }
    if (witnesses.empty()) return;
    warnings_.push_back(
        {Warning::Code::kUnusedEvidence,
         absl::StrCat("The time that ", QuotedId(stated_.activities[witnesses.front()].id),
                      " has taken tells of the work that it is correlated with, but that is not "
                      "used. Change that work's estimates if you know better.",
                      AndMore(witnesses.size() - 1))});
  }

  // A member whose past tells of another that has not finished.
  std::optional<int> FindWitness(const Correlation& group) const {
    if (group.coefficient == 0) return std::nullopt;
    std::vector<int> members = group.activities;
    std::erase_if(members, [&](int i) { return stated_.activities[i].duration.is_fixed(); });
    const auto left = std::ranges::count_if(members, [&](int i) { return !past_.HasFinished(i); });
    for (const int i : members) {
      const bool is_late = overruns_.contains(i) && CouldHaveFinished(overruns_.at(i));
      if ((past_.HasFinished(i) && left > 0) || (is_late && left > 1)) return i;
    }
    return std::nullopt;
  }

  static std::string AndMore(size_t count) {
    return count == 0 ? "" : absl::StrCat(" The same goes for ", count, " more.");
  }

  const ProblemData& stated_;
  const History& past_;
  const std::map<int, Overrun> overruns_;
  ProblemData data_;
  History history_;
  Warnings warnings_;
};

}  // namespace

Situation SituationOf(const Problem& problem, const History& history, double risk) {
  History settled = history;
  const Warnings overruns = SettleOverruns(problem, settled);
  Situation situation = SituationBuilder(problem, settled).Build(risk);
  Append(overruns, situation.warnings);
  return situation;
}

Warnings SettleOverruns(const Problem& problem, History& history) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    Actuals& actuals = history.activities[i];
    if (history.IsRunning(i) && !problem.can_take_time(i) && !actuals.remaining) {
      actuals.finish = actuals.start;
    }
  }
  std::vector<int> late;
  for (const auto& [i, overrun] : OverrunsOf(problem, history)) {
    if (overrun.IsPossible(problem.data().risk_events)) continue;
    late.push_back(i);
    history.activities[i].remaining = NearlyDone(problem);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (history.IsRunning(i) && HasNoTimeLeft(problem, history, i)) {
      history.activities[i].remaining = NearlyDone(problem);
    }
  }
  if (late.empty()) return {};
  return {
      {Warning::Code::kOverrun,
       absl::StrCat("Running for longer than the estimate allows, and taken to be nearly done: ",
                    ListActivities(problem, late), ". Give `remaining` if you know better."),
       IdsOf(problem, late)}};
}

Distribution NearlyDone(const Problem& problem) { return Distribution(Fixed{problem.instant()}); }

}  // namespace ballast
