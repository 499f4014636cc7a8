#pragma once

#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/dates/clock.h"
#include "core/model/availability.h"
#include "core/model/calendar.h"

namespace ballast {

// A calendar lists each period up to its last irregular day, so that day is limited. This is the
// most that an exception, or a break of a calendar with a week, may lie after the start date.
inline constexpr int kMostIrregularYears = 100;

// The working time that `stated` describes, in the times of `clock`. Fails with INVALID_ARGUMENT,
// naming the calendar's field and the cause.
absl::StatusOr<Calendar> ToCalendar(const v1::Calendar& stated, const std::optional<Clock>& clock);

// The availability of all resources may span so many periods of calendars.
inline constexpr int kMostPeriodsOfAvailability = 1'000'000;

// As `Availability::Of`. `find` gives the calendar with an id, or null for none.
std::optional<Availability> ToAvailability(
    const v1::Resource& stated, absl::FunctionRef<const Calendar*(const std::string&)> find,
    int& periods_left);

}  // namespace ballast
