#include "core/formats/schedule/working_week.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/text/dates.h"
#include "core/formats/text/words.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

constexpr int kDaysInWeek = 7;
constexpr int kSecondsInDay = 86'400;

std::pair<std::string_view, std::string_view> EndsOf(std::string_view range) {
  const size_t dash = range.find('-');
  if (dash == std::string_view::npos) return {range, range};
  return {range.substr(0, dash), range.substr(dash + 1)};
}

bool AddDays(std::string_view word, v1::Calendar::WeeklyHours& group) {
  const auto [from, to] = EndsOf(word);
  const std::optional<absl::Weekday> first = ParseWeekday(from);
  const std::optional<absl::Weekday> last = ParseWeekday(to);
  if (!first || !last) return false;
  const int count =
      (static_cast<int>(*last) - static_cast<int>(*first) + kDaysInWeek) % kDaysInWeek;
  for (int i = 0; i <= count; ++i) {
    group.add_days(static_cast<v1::Weekday>((static_cast<int>(*first) + i) % kDaysInWeek + 1));
  }
  return true;
}

absl::StatusOr<std::string> ReadPeriod(std::string_view word) {
  const auto [from, to] = EndsOf(word);
  const std::optional<int> start = ParseTimeOfDay(from);
  const std::optional<int> end = ParseTimeOfDay(to);
  if (!start || !end || from.size() == word.size() || *start % 60 != 0 || *end % 60 != 0) {
    return BadInput("expected days such as Mon-Fri or hours such as 07:00-12:00, but found ",
                    Quoted(word));
  }
  if (*end < *start && *start <= kSecondsInDay / 2 && !to.starts_with('0') && !to.ends_with('m')) {
    return BadInput(Quoted(word), " would end on the next day; write hours from 00:00 to 24:00");
  }
  return absl::StrFormat("%02d:%02d-%02d:%02d", *start / 3600, *start / 60 % 60, *end / 3600,
                         *end / 60 % 60);
}

int SecondsIn(std::string_view period) {
  const auto [from, to] = EndsOf(period);
  const int length = ParseTimeOfDay(to).value_or(0) - ParseTimeOfDay(from).value_or(0);
  return length > 0 ? length : length + kSecondsInDay;
}

}  // namespace

absl::Status AddWorkingHours(std::string_view text, v1::Calendar& calendar) {
  constexpr int kLongestWeek = 1000;
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(text), kLongestWeek, "bytes in the row"));
  const std::string plain = absl::StrReplaceAll(Folded(text), {{" to ", "-"},
                                                               {" - ", "-"},
                                                               {" am", "am"},
                                                               {" pm", "pm"},
                                                               {" and ", " "},
                                                               {"daily", "mon-sun"},
                                                               {"every day", "mon-sun"},
                                                               {"weekdays", "mon-fri"},
                                                               {"24/7", "mon-sun 0-24"}});
  v1::Calendar::WeeklyHours* group = calendar.add_week();
  for (const std::string_view word : SplitList(plain, " ,;&/\n")) {
    v1::Calendar::WeeklyHours days;
    if (AddDays(word, days)) {
      if (!group->hours().empty() && !group->days().empty()) group = calendar.add_week();
      group->MergeFrom(days);
    } else {
      BALLAST_ASSIGN_OR_RETURN(*group->add_hours(), ReadPeriod(word));
    }
  }
  return absl::OkStatus();
}

v1::Calendar::WeeklyHours EveryDay(const std::string& hours) {
  v1::Calendar::WeeklyHours group;
  AddDays("mon-sun", group);
  group.add_hours(hours);
  return group;
}

absl::Status CompleteWeek(v1::Calendar& calendar) {
  constexpr int kMostGroups = 7 * 24;
  BALLAST_RETURN_IF_ERROR(CheckLimit(calendar.week_size(), kMostGroups, "shifts in the week"));
  v1::Calendar::WeeklyHours loose;
  auto& week = *calendar.mutable_week();
  const auto lacks_days = [](const auto& group) { return group.days().empty(); };
  const auto lacks_hours = [](const auto& group) { return group.hours().empty(); };
  for (const v1::Calendar::WeeklyHours& group : week) {
    if (lacks_days(group)) loose.MergeFrom(group);
  }
  EraseIf(week, lacks_days);
  if (!loose.hours().empty() && std::ranges::none_of(week, lacks_hours)) {
    return BadInput("the hours ", loose.hours(0),
                    " have no days; put days such as Mon-Fri before them");
  }
  if (loose.hours().empty()) {
    loose.add_hours("08:00-12:00");
    loose.add_hours("13:00-17:00");
  }
  for (v1::Calendar::WeeklyHours& group : week) {
    if (lacks_hours(group)) group.MergeFrom(loose);
  }
  return absl::OkStatus();
}

WorkingLengths LengthsOf(const v1::Calendar& calendar) {
  if (calendar.week().empty()) return {};
  std::array<double, kDaysInWeek> days{};
  for (const v1::Calendar::WeeklyHours& group : calendar.week()) {
    for (const int day : group.days()) {
      if (day < 1 || day > kDaysInWeek) continue;
      for (const std::string& period : group.hours()) days[day - 1] += SecondsIn(period);
    }
  }
  return {std::ranges::max(days), std::accumulate(days.begin(), days.end(), 0.0)};
}

}  // namespace ballast
