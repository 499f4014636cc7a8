#include "core/replan/residual_calendars.h"

#include <algorithm>
#include <utility>

namespace ballast {
namespace {

// The simulator takes a working period for rounding if it is a tenth of this share of the uncertain
// work on a path.
constexpr double kShareOfUncertainWork = 1e-6;

double MomentFor(const Problem& whole, const History& history) {
  double work = 0;
  for (int i = 0; i < whole.activity_count(); ++i) {
    if (history.HasFinished(i)) continue;
    double length = whole.is_uncertain(i) ? whole.nominal_durations()[i] + whole.spread(i) : 0;
    const auto allow_for = [&](const Distribution& duration) {
      if (!duration.is_fixed()) length = std::max(length, duration.Mean() + duration.Stddev());
    };
    if (const auto& remaining = history.activities[i].remaining) allow_for(*remaining);
    for (const Mode& mode : whole.activity(i).modes) allow_for(mode.duration);
    work += length;
  }
  return 4 * Calendar::kSlack + kShareOfUncertainWork * work;
}

// Moves the first `moment` of working time from the end of the first break to time 0.
Calendar OpenedAtZero(const Calendar& calendar, double moment) {
  const Calendar::Period first = calendar.period(0);
  moment = std::min(moment, (first.end - first.start) / 2);
  const double regular_from = calendar.periods()[calendar.first_repeated()].start + moment;
  std::vector<Interval> time_off = calendar.BreaksIn({0, regular_from + 3 * calendar.cycle()});
  time_off.front() = {moment, first.start + moment};
  return Calendar::Without(std::move(time_off), regular_from, calendar.cycle()).value_or(calendar);
}

}  // namespace

ResidualCalendars::ResidualCalendars(const Problem& whole, const History& history, double origin)
    : moment_(MomentFor(whole, history)) {
  if (!whole.data().calendars) return;
  for (const auto& [id, calendar] : *whole.data().calendars) {
    calendars_.push_back({id, calendar.From(origin)});
  }
}

int ResidualCalendars::ForRunningWork(int calendar) {
  if (calendar == kElapsed || calendars_[calendar].calendar.FirstOpen(0) == 0) return calendar;
  const auto [entry, is_new] = for_running_work_.try_emplace(calendar, calendars_.size());
  if (is_new) {
    const auto& [id, paused] = calendars_[calendar];
    calendars_.push_back({id, OpenedAtZero(paused, moment_)});
  }
  return entry->second;
}

std::shared_ptr<const std::vector<NamedCalendar>> ResidualCalendars::Share() && {
  if (calendars_.empty()) return nullptr;
  return std::make_shared<const std::vector<NamedCalendar>>(std::move(calendars_));
}

}  // namespace ballast
