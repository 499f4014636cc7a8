#pragma once

#include <span>
#include <vector>

#include "core/model/calendar.h"
#include "core/model/lag.h"
#include "core/model/problem_data.h"

namespace ballast {

// How a permission makes a start, and a start and a duration make a finish. Without calendars these
// are plain sums. With them, each answer still rises with each of its arguments, which is what
// keeps orders and rules valid.
class Timing {
 public:
  // What time off does to one activity.
  struct Shifts {
    const Calendar* calendar = nullptr;  // Null if there is no time off.
    bool pauses = false;                 // Only with a calendar.
    double room = 0;                     // The working time that must follow a start.
  };

  Timing() = default;

  // The calendars of `data` must outlive it.
  explicit Timing(const ProblemData& data);

  // Follows a change of the activity's mode.
  void Update(int index, const Activity& activity);

  const Shifts& shifts(int activity) const { return shifts_[activity]; }

  // Null for kElapsed, and for a calendar that always works.
  const Calendar* calendar(int index) const {
    return index == kElapsed ? nullptr : calendars_[index];
  }

  // When an activity starts if its rules allow it from `allowed` on.
  double Start(int activity, double allowed) const {
    const Shifts& own = shifts_[activity];
    return own.calendar != nullptr ? own.calendar->FirstOpen(allowed, own.room) : allowed;
  }

  double Finish(int activity, double start, double duration) const {
    const Shifts& own = shifts_[activity];
    return own.pauses && duration > Calendar::kSlack ? own.calendar->Add(start, duration)
                                                     : start + duration;
  }

  // The latest start from which the activity finishes by `finish`. Negative if there is none.
  double LatestStart(int activity, double finish, double duration) const;

  // The time that lies `delay`, in the working time of a calendar, after `time`.
  double After(double time, double delay, int calendar_index) const {
    const Calendar* counted = calendar(calendar_index);
    return counted != nullptr ? counted->Add(time, delay) : time + delay;
  }

  // The earliest time for the event `lag.to`, given the time of `lag.from`.
  double Earliest(const Lag& lag, double from) const;

  // The earliest start that `lag` allows the activity of `lag.to`, which takes `duration`.
  double AllowedBy(const Lag& lag, double from, double duration) const;

 private:
  std::vector<Shifts> shifts_;
  std::vector<const Calendar*> calendars_;
};

}  // namespace ballast
