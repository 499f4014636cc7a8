#pragma once

#include <array>
#include <compare>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/time/civil_time.h"
#include "ballast/v1/problem.pb.h"

namespace ballast::planning {

// Of all the calendars that a file's activities use, together.
inline constexpr int kMostExceptionDays = 2'000'000;

// Minutes since midnight, with `from` < `to` <= 24 hours.
struct Period {
  auto operator<=>(const Period&) const = default;  // NOLINT(modernize-use-nullptr)

  int from = 0;
  int to = 0;
};

using Periods = std::vector<Period>;  // Of one day, in order and apart.

// A calendar as planning tools keep it: day by day, with no period across midnight.
struct WorkPattern {
  const Periods& On(absl::CivilDay day) const;

  std::string id;
  std::string name;
  std::array<Periods, 7> week;                    // Sunday first, as both tools count.
  std::map<absl::CivilDay, Periods> other_weeks;  // Days that follow another week for a time.
  std::map<absl::CivilDay, Periods> exceptions;   // They come before those.
};

// A position in `WorkPattern::week`.
int WeekdayOf(absl::CivilDay day);

// Adds the period between two times such as "08:00" or "5:00 PM", and `more` minutes. An end at
// "00:00" is the day's end. False if they are no such period.
[[nodiscard]] bool AddPeriod(std::string_view from, std::string_view to, Periods& day,
                             int more = 0);

// Such as "22:00-06:00".
std::string HoursText(Period period);

// Monday to Friday, 08:00 to 12:00 and 13:00 to 17:00.
std::array<Periods, 7> OfficeWeek();

// Works when both do. It has no id.
WorkPattern Intersection(const WorkPattern& a, const WorkPattern& b);

// Without the exceptions that change nothing in the hundred years from `start`.
v1::Calendar ToMessage(const WorkPattern& pattern, absl::CivilDay start);

}  // namespace ballast::planning
