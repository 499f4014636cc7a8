#pragma once

#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/text/numbers.h"

namespace ballast {

// Adds to `calendar` the days and hours in text such as "Mon-Thu 07:00-12:00 13:00-16:00, Fri
// 7-12". Days without hours, and hours without days, are kept so until `CompleteWeek`.
absl::Status AddWorkingHours(std::string_view text, v1::Calendar& calendar);

// These hours of every day.
v1::Calendar::WeeklyHours EveryDay(const std::string& hours);

// Gives the hours that stand alone to the days that do, or else an office's hours.
absl::Status CompleteWeek(v1::Calendar& calendar);

// The seconds of work in a day and in a week.
struct WorkingLengths {
  double SecondsIn(const TimeUnit& unit) const {
    if (!IsWorkingUnit(unit)) return unit.seconds;
    return unit.seconds == WorkingLengths().day ? day : week;
  }

  double day = 86'400;
  double week = 604'800;
};

// A day is the longest of the week. A calendar without a week works round the clock.
WorkingLengths LengthsOf(const v1::Calendar& calendar);

}  // namespace ballast
