#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/dates/clock.h"
#include "core/formats/planning/schedule.h"
#include "core/model/calendar.h"

namespace ballast::planning {

// A schedule's dates and calendars in the terms of its problem: hours from time 0, which is the
// first date that the schedule needs.
class Timekeeper {
 public:
  // Fails if there is no activity, or if work or a lag counts on a calendar that has no working
  // hours.
  static absl::StatusOr<Timekeeper> Of(const Schedule& schedule);

  const Clock& clock() const { return clock_; }

  double TimeOf(const std::optional<Moment>& date, double otherwise) const {
    return date ? clock_.TimeOf(*date) : otherwise;
  }

  // The calendar of any stint or lag of the schedule, or of kElapsed.
  const Calendar& operator[](int calendar) const {
    return calendar == kElapsed ? always_ : calendars_[calendar];
  }

  // The working time from one time to another, or 0 if that is not later.
  double Between(int calendar, double from, double to) const;

 private:
  explicit Timekeeper(Moment start) : clock_(start, /*unit_seconds=*/3'600) {}

  Clock clock_;
  Calendar always_;
  std::vector<Calendar> calendars_;
};

}  // namespace ballast::planning
