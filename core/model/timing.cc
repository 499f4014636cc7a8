#include "core/model/timing.h"

#include <algorithm>

namespace ballast {
namespace {

// An activity that must finish after a break leaves this share of its work until then.
constexpr double kShareAfterBreak = 0.01;

}  // namespace

Timing::Timing(const ProblemData& data) {
  if (data.calendars) {
    for (const NamedCalendar& named : *data.calendars) {
      calendars_.push_back(named.calendar.always_works() ? nullptr : &named.calendar);
    }
  }
  shifts_.resize(data.activities.size());
  for (int i = 0; i < std::ssize(shifts_); ++i) Update(i, data.activities[i]);
}

void Timing::Update(int index, const Activity& activity) {
  const Calendar* own = calendar(activity.calendar);
  shifts_[index] = {.calendar = own,
                    .pauses = own != nullptr && activity.on_break == OnBreak::kPause,
                    .room = activity.on_break == OnBreak::kAvoid ? activity.duration.nominal() : 0};
}

double Timing::LatestStart(int activity, double finish, double duration) const {
  const Shifts& own = shifts_[activity];
  if (!own.pauses || duration <= Calendar::kSlack) return finish - duration;
  const double work = own.calendar->WorkBy(finish) - duration;
  return work < -Calendar::kSlack ? work : own.calendar->LatestAfterWork(work);
}

double Timing::Earliest(const Lag& lag, double from) const {
  const Calendar* counted = calendar(lag.calendar);
  if (counted == nullptr || !lag.is_missable()) return After(from, lag.gap, lag.calendar);
  return counted->EarliestAfterWork(counted->WorkBy(from) + lag.gap);
}

double Timing::AllowedBy(const Lag& lag, double from, double duration) const {
  const double time = Earliest(lag, from);
  if (lag.to.end == End::kStart) return time;
  const int activity = lag.to.activity;
  const double start = LatestStart(activity, time, duration);
  // A foreseen link asks only what the activity's working time can tell.
  if (lag.is_foreseen || !shifts_[activity].pauses || start < 0 ||
      Finish(activity, start, duration) >= time - Calendar::kSlack) {
    return start;
  }
  return shifts_[activity].calendar->Add(
      start, std::max(kShareAfterBreak * duration, 4 * Calendar::kSlack));
}

}  // namespace ballast
