#include "core/plan/dated_waits.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ballast {
namespace {

constexpr int kNoWait = -1;

// Each round passes a wait back over one more lag.
constexpr int kMostRounds = 24;

// The end of the last break between two times, or `range.start` if there is none.
double LastReopening(const Calendar* calendar, Interval range) {
  if (calendar == nullptr) return range.start;
  return std::clamp(calendar->period(calendar->IndexAtTime(range.end)).start, range.start,
                    std::max(range.start, range.end));
}

}  // namespace

DatedWaits::DatedWaits(const Problem& problem, std::span<const int> leaders)
    : problem_(problem),
      leaders_(leaders.begin(), leaders.end()),
      network_(problem),
      shortest_(problem.activity_count()),
      longest_(problem.activity_count()) {
  for (const Lag& lag : problem.lags()) {
    if (lag.is_missable()) lags_.push_back(&lag);
  }
}

bool DatedWaits::Protect(std::span<const Cover> covers, std::vector<StartRule>& rules) {
  OpenWaits(rules);
  for (const double share : {1.0, 0.5, 0.0}) {
    if (!Settle(covers, share, rules)) continue;
    CloseWaits(rules);
    return true;
  }
  return false;
}

bool DatedWaits::FollowTimetable(std::span<const Edge> edges, std::vector<StartRule>& rules) {
  const std::span<const double> durations = problem_.planning_durations();
  if (!network_.Reset(durations, edges)) return false;
  OpenWaits(rules);
  for (int i = 0; i < problem_.activity_count(); ++i) {
    if (waits_[leaders_[i]] != kNoWait) HoldBack(i, network_.starts()[i], rules);
  }
  CloseWaits(rules);
  return true;
}

// Gives each activity that a lag can hold back a wait until time 0, ahead of its other rules.
void DatedWaits::OpenWaits(std::vector<StartRule>& rules) {
  constexpr int kWanted = kNoWait - 1;
  waits_.assign(problem_.activity_count(), kNoWait);
  for (const Lag* lag : lags_) {
    if (lag->to.activity != kOrigin) waits_[leaders_[lag->to.activity]] = kWanted;
  }
  std::vector<bool> has_rules(problem_.activity_count());
  for (const StartRule& rule : rules) has_rules[rule.activity] = true;
  given_.swap(rules);
  rules.clear();
  const auto open = [&](int i) {
    if (waits_[i] != kWanted) return;
    waits_[i] = static_cast<int>(rules.size());
    rules.push_back({i, kOrigin, StartRule::Kind::kAfterStart, 0});
  };
  for (int i = 0; i < problem_.activity_count(); ++i) {
    if (!has_rules[i]) open(i);
  }
  for (const StartRule& rule : given_) {
    open(rule.activity);
    rules.push_back(rule);
  }
}

// Drops the waits that were not needed.
void DatedWaits::CloseWaits(std::vector<StartRule>& rules) const {
  std::erase_if(rules,
                [](const StartRule& rule) { return rule.reference == kOrigin && rule.delay == 0; });
}

// Raises the waits from 0 until every lag holds at nominal durations and at either end of this
// share of the covers. False if a date is missed, or the waits do not come to rest.
bool DatedWaits::Settle(std::span<const Cover> covers, double share, std::span<StartRule> rules) {
  const std::span<const double> nominal = problem_.nominal_durations();
  for (int i = 0; i < problem_.activity_count(); ++i) {
    shortest_[i] = std::lerp(nominal[i], covers[i].shortest, share);
    longest_[i] = std::lerp(nominal[i], covers[i].longest, share);
    if (waits_[i] != kNoWait) rules[waits_[i]].delay = 0;
  }
  for (int round = 0; round < kMostRounds; ++round) {
    const Execution early = Execute(problem_, rules, shortest_);
    const Execution usual = Execute(problem_, rules, nominal);
    const Execution late = Execute(problem_, rules, longest_);
    bool is_at_rest = true;
    for (const Lag* lag : lags_) {
      const int i = lag->to.activity;
      if (i == kOrigin) {
        // No wait can make up for a date, so a plan forgives it no more than a timetable does.
        if (Shortfall(problem_, *lag, usual) > problem_.tolerance()) return false;
        continue;
      }
      const auto keep_in = [&](const Execution& execution, double duration) {
        if (!IsMissed(problem_, *lag, execution)) return;
        is_at_rest = false;
        HoldBack(i, problem_.timing().AllowedBy(*lag, execution.time(lag->from), duration), rules);
      };
      keep_in(early, shortest_[i]);
      keep_in(usual, nominal[i]);
      keep_in(late, longest_[i]);
      if (HoldBack(i, SafeStart(*lag, early, late), rules)) is_at_rest = false;
    }
    if (is_at_rest) return true;
  }
  return false;
}

// Returns whether that is later than before.
bool DatedWaits::HoldBack(int activity, double time, std::span<StartRule> rules) const {
  if (time <= 0) return false;
  double& wait = rules[waits_[leaders_[activity]]].delay;
  time = problem_.timing().Start(activity, time);
  return std::exchange(wait, std::max(wait, time)) < time - problem_.instant();
}

// An execution between the earliest and the latest could put a break between the two ends of a lag
// that both of those keep. From this start on it cannot: either the lag holds however late its
// other end is, or the last break is past. It is 0 if there is no such danger.
double DatedWaits::SafeStart(const Lag& lag, const Execution& early, const Execution& late) const {
  const Timing& timing = problem_.timing();
  const int i = lag.to.activity;
  const Interval range{early.starts[i], late.time(lag.from)};
  const double reopening =
      std::max(LastReopening(timing.shifts(i).calendar, range),
               LastReopening(timing.shifts(lag.from.activity).calendar, range));
  const double start =
      std::min({reopening, timing.AllowedBy(lag, range.end, shortest_[i]), late.starts[i]});
  return start > early.starts[i] + problem_.instant() ? start : 0;
}

}  // namespace ballast
