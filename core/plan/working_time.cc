#include "core/plan/working_time.h"

#include <algorithm>
#include <utility>

namespace ballast {
namespace {

// Tells whether each part of a problem follows one calendar, which is the first that it is shown.
class CalendarPoll {
 public:
  explicit CalendarPoll(const Problem& problem)
      : problem_(problem), is_same_(problem.data().calendars->size()) {}

  int shared() const { return shared_; }

  bool Follows(int calendar) {
    const Calendar* own = problem_.timing().calendar(calendar);
    if (own == nullptr) return false;
    if (shared_ == kElapsed) shared_ = calendar;
    if (!is_same_[calendar]) is_same_[calendar] = *own == *problem_.timing().calendar(shared_);
    return is_same_[calendar];
  }

  bool ActivityFollows(int i) {
    const Activity& activity = problem_.activity(i);
    const bool is_milestone = !problem_.can_take_time(i) && activity.modes.empty();
    // One that stays where its links put it does no harm.
    if (is_milestone && problem_.timing().calendar(activity.calendar) == nullptr) {
      return !activity.latest_start && !activity.latest_finish;
    }
    return (is_milestone || activity.on_break == OnBreak::kPause) && Follows(activity.calendar) &&
           std::ranges::all_of(activity.modes,
                               [&](const Mode& mode) { return Follows(mode.calendar); });
  }

  bool LagFollows(const Lag& lag) {
    return lag.is_date() || (lag.gap == 0 && !lag.is_missable()) || Follows(lag.calendar);
  }

 private:
  const Problem& problem_;
  int shared_ = kElapsed;
  std::vector<bool> is_same_;
};

// The most work that may be done before a start, for it to come by `time`. A start in a break waits
// for its end, so it has to come before the break.
double WorkBeforeStart(const Calendar& calendar, double time) {
  const bool is_open = calendar.FirstOpen(time) == time;
  return calendar.WorkBy(time) - (is_open ? 0 : 2 * Calendar::kSlack);
}

ProblemData InWorkingTime(const Problem& problem, const Calendar& calendar) {
  ProblemData data = problem.data();
  const auto convert = [&](std::optional<double>& date, bool limits_start) {
    if (!date || *date < 0) return;
    date = limits_start ? WorkBeforeStart(calendar, *date) : calendar.WorkBy(*date);
  };
  convert(data.deadline, false);
  for (int i = 0; i < problem.activity_count(); ++i) {
    Activity& activity = data.activities[i];
    convert(activity.earliest_start, false);
    convert(activity.latest_start, true);
    convert(activity.latest_finish, problem.nominal_durations()[i] == 0);
    convert(activity.due, false);
    activity.calendar = kElapsed;
    for (Mode& mode : activity.modes) mode.calendar = kElapsed;
  }
  for (Link& link : data.links) link.calendar = kElapsed;
  for (Resource& resource : data.resources) {
    resource.calendar = kElapsed;
    resource.availability = {};
  }
  data.calendars.reset();
  data.dating.reset();
  return data;
}

}  // namespace

std::optional<WorkingTime> WorkingTime::Of(const Problem& problem) {
  if (!problem.uses(kCalendars)) return std::nullopt;
  CalendarPoll poll(problem);
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!poll.ActivityFollows(i)) return std::nullopt;
  }
  for (const Lag& lag : problem.lags()) {
    if (!poll.LagFollows(lag)) return std::nullopt;
  }
  for (const Resource& resource : problem.data().resources) {
    if (resource.changeovers.longest() > 0 && !poll.Follows(resource.calendar)) return std::nullopt;
  }
  if (poll.shared() == kElapsed) return std::nullopt;
  return WorkingTime(problem, poll.shared());
}

WorkingTime::WorkingTime(const Problem& stated, int calendar)
    : stated_(&stated),
      index_(calendar),
      calendar_(stated.timing().calendar(calendar)),
      problem_(InWorkingTime(stated, *calendar_)) {}

std::optional<std::vector<StartRule>> WorkingTime::ToWorking(
    std::span<const StartRule> rules) const {
  CalendarPoll poll(*stated_);
  poll.Follows(index_);
  std::vector<StartRule> converted(rules.begin(), rules.end());
  for (StartRule& rule : converted) {
    if (rule.reference == kOrigin) {
      rule.delay = calendar_->WorkBy(stated_->timing().After(0, rule.delay, rule.calendar));
    } else if (rule.delay > 0 && !poll.Follows(rule.calendar)) {
      return std::nullopt;
    }
    rule.calendar = kElapsed;
  }
  return converted;
}

Plan WorkingTime::ToElapsed(Plan plan) const {
  // Working time cannot tell a date from the rest of its break, so dates are stated anew, each
  // ahead of the activity's other rules.
  std::vector<double> dates(stated_->activity_count());
  std::vector<bool> has_rules(dates.size());
  for (const StartRule& rule : plan.rules) {
    if (rule.reference != kOrigin) has_rules[rule.activity] = true;
  }
  for (int i = 0; i < std::ssize(dates); ++i)
    dates[i] = stated_->activity(i).earliest_start.value_or(0);
  for (const StartRule& rule : plan.rules) {
    double& date = dates[rule.activity];
    if (rule.reference == kOrigin) date = std::max(date, calendar_->EarliestAfterWork(rule.delay));
  }
  std::vector<StartRule> rules;
  const auto state_date = [&](int i) {
    if (dates[i] > 0)
      rules.push_back({i, kOrigin, StartRule::Kind::kAfterStart, std::exchange(dates[i], 0)});
  };
  for (int i = 0; i < std::ssize(dates); ++i) {
    if (!has_rules[i]) state_date(i);
  }
  for (StartRule rule : plan.rules) {
    if (rule.reference == kOrigin) continue;
    state_date(rule.activity);
    if (rule.delay > 0) rule.calendar = index_;
    rules.push_back(rule);
  }
  plan.rules = std::move(rules);
  return plan;
}

}  // namespace ballast
