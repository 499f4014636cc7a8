#include "core/risk/statistics/criticality.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/base/infinity.h"
#include "core/base/step_meter.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;

constexpr int kStepsForARule = 16;

// The latest time up to `time` from which a calendar works on for at least `room`.
double LastOpen(const Calendar& calendar, double time, double room) {
  const double needed = std::max(room, 3 * Calendar::kSlack);
  for (int64_t index = calendar.IndexAtTime(time); index >= 0; --index) {
    const Calendar::Period at = calendar.period(index);
    const double last = std::min(time, at.end - needed);
    if (last >= at.start - Calendar::kSlack) return std::max(last, at.start);
  }
  return time;
}

// The latest time from which `Timing::After` gives at most `limit`. Negative if there is none.
double LatestBefore(const Calendar* counted, double limit, double delay) {
  if (counted == nullptr) return limit - delay;
  if (std::abs(delay) <= Calendar::kSlack) return limit;
  if (delay < 0) limit = LastOpen(*counted, limit, 0);
  const double work = counted->WorkBy(limit) - delay;
  return work < -Calendar::kSlack ? work : counted->LatestAfterWork(work);
}

// The backward pass of the critical-path method, under any rules and calendars: the latest that
// each event could come without a later end, in a few scenarios side by side. It takes times and
// not just tight rules, because a break can absorb a delay, or turn a slight one into a long one.
class BackwardPass {
 public:
  static constexpr int kMostScenarios = 16;

  BackwardPass(const Problem& problem, std::span<const double> times,
               std::span<const double> makespans, double tie, std::span<int> counts)
      : problem_(problem),
        timing_(problem.timing()),
        times_(times),
        makespans_(makespans),
        tie_(tie + (problem.uses(kCalendars) ? 4 * Calendar::kSlack : 0)),
        counts_(counts) {}

  // Counts the critical activities of `width` columns, from `first` on.
  void Run(std::span<const StartRule> rules, int first, int width) {
    first_ = first;
    width_ = width;
    latest_.assign(EventCount(problem_.activity_count()) * width, kInfinity);
    std::vector<bool> has_rules(problem_.activity_count());
    for (size_t end = rules.size(); end > 0;) {
      const int activity = rules[end - 1].activity;
      size_t begin = end;
      while (begin > 0 && rules[begin - 1].activity == activity) --begin;
      has_rules[activity] = true;
      for (int s = 0; s < width; ++s) Visit(activity, rules.subspan(begin, end - begin), s);
      end = begin;
    }
    for (int i = 0; i < problem_.activity_count(); ++i) {
      for (int s = 0; s < width && !has_rules[i]; ++s) Visit(i, {}, s);
    }
  }

 private:
  // Every activity that waits for `i` must have been visited already.
  void Visit(int i, std::span<const StartRule> rules, int s) {
    const double finish = std::min(Latest(FinishOf(i), s), makespans_[first_ + s] + tie_);
    // Without breaks a delay never grows, so it cannot use up more slack than its own length.
    if (!problem_.uses(kCalendars) && finish > Time(FinishOf(i), s) + nudge() &&
        Latest(StartOf(i), s) > Time(StartOf(i), s) + nudge()) {
      return;
    }
    const double work = Work(i, s);
    if (FinishWith(work + nudge(), i, rules, s) > finish) ++counts_[i];

    double start = std::min(Latest(StartOf(i), s), timing_.LatestStart(i, finish, work));
    const Timing::Shifts& own = timing_.shifts(i);
    if (own.calendar != nullptr) start = LastOpen(*own.calendar, start, own.room);
    for (const StartRule& rule : rules) {
      if (rule.reference != kOrigin) Limit(rule, start, work, s);
    }
  }

  // An activity that looks ahead to its own duration starts sooner if that is longer.
  double FinishWith(double work, int i, std::span<const StartRule> rules, int s) const {
    double start = Time(StartOf(i), s);
    if (std::ranges::count(rules, Kind::kKeepsLink, &StartRule::kind) > 0) {
      double allowed = 0;
      for (const StartRule& rule : rules) {
        allowed = std::max(allowed, rule.AllowedAt(problem_, Time(StartOf(rule.reference), s),
                                                   Time(FinishOf(rule.reference), s), work));
      }
      start = timing_.Start(i, allowed);
    }
    return timing_.Finish(i, start, work);
  }

  // Keeps the rule's reference early enough for its activity, which takes `work`, to start by
  // `start`.
  void Limit(const StartRule& rule, double start, double work, int s) {
    const auto lower = [&](Event event, double time) {
      Latest(event, s) = std::min(Latest(event, s), time);
    };
    const int reference = rule.reference;
    const double before = LatestBefore(timing_.calendar(rule.calendar), start, rule.delay);
    switch (rule.kind) {
      case Kind::kAfterStart:
        return lower(StartOf(reference), before);
      case Kind::kAfterFinish:
        return lower(FinishOf(reference), before);
      case Kind::kWaitForFinish:
        // Either an early start or an early finish will do.
        if (Time(StartOf(reference), s) > before) return lower(FinishOf(reference), start);
        return lower(StartOf(reference),
                     std::max(before, timing_.LatestStart(reference, start, Work(reference, s))));
      case Kind::kKeepsLink:
        break;
    }
    const Lag& lag = problem_.lags()[problem_.MinLagOf(rule.link)];
    const Timing::Shifts& own = timing_.shifts(rule.activity);
    const double end = lag.to.end == End::kStart
                           ? start
                           : LatestBefore(own.pauses ? own.calendar : nullptr, start, -work);
    lower(lag.from, LatestBefore(timing_.calendar(lag.calendar), end, lag.gap));
  }

  // By how much an activity is lengthened: enough to tell from a tie.
  double nudge() const { return 2 * tie_; }

  double Time(Event event, int s) const {
    return event.activity == kOrigin ? 0 : times_[IndexOf(event) * makespans_.size() + first_ + s];
  }

  double& Latest(Event event, int s) { return latest_[IndexOf(event) * width_ + s]; }

  double Work(int i, int s) const {
    const double start = Time(StartOf(i), s);
    const double finish = Time(FinishOf(i), s);
    const Timing::Shifts& own = timing_.shifts(i);
    return own.pauses ? own.calendar->WorkBy(finish) - own.calendar->WorkBy(start) : finish - start;
  }

  const Problem& problem_;
  const Timing& timing_;
  const std::span<const double> times_;
  const std::span<const double> makespans_;
  const double tie_;
  const std::span<int> counts_;
  int first_ = 0;
  int width_ = 0;
  std::vector<double> latest_;  // For each event, and each of the columns.
};

}  // namespace

int CountCritical(const Problem& problem, std::span<const StartRule> rules,
                  std::span<const double> times, std::span<const double> makespans, double tie,
                  std::span<int> counts, const Deadline& deadline) {
  constexpr int kWidth = BackwardPass::kMostScenarios;
  const int count = static_cast<int>(makespans.size());
  BackwardPass pass(problem, times, makespans, tie, counts);
  StepMeter meter(deadline);
  for (int first = 0; first < count; first += kWidth) {
    if (first > 0 && meter.is_out_of_time()) return first;
    pass.Run(rules, first, std::min(kWidth, count - first));
    meter.Count(kStepsForARule * std::ssize(rules) * kWidth);
  }
  return count;
}

}  // namespace ballast
