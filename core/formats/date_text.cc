#include "core/formats/date_text.h"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/dates/clock.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

constexpr size_t kLongestDate = 64;

constexpr std::array<const char*, 12> kMonths = {"January",   "February", "March",    "April",
                                                 "May",       "June",     "July",     "August",
                                                 "September", "October",  "November", "December"};
constexpr std::array<const char*, 7> kWeekdays = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                                  "Friday", "Saturday", "Sunday"};

// The position of the name that `word` abbreviates.
std::optional<int> FindName(std::span<const char* const> names, std::string_view word,
                            size_t least) {
  const auto found = std::ranges::find_if(names, [&](const char* name) {
    return word.size() >= least && absl::StartsWithIgnoreCase(name, {word.data(), word.size()});
  });
  if (found == names.end()) return std::nullopt;
  return static_cast<int>(found - names.begin());
}

std::optional<int> SmallNumber(absl::string_view digits) {
  int number = 0;
  if (digits.size() > 4 || !std::ranges::all_of(digits, absl::ascii_isdigit) ||
      !absl::SimpleAtoi(digits, &number)) {
    return std::nullopt;
  }
  return number;
}

// A date taken apart, before it is known which number is which.
struct DateParts {
  std::vector<int> numbers;
  bool is_year_first = false;
  bool is_dotted = false;
  std::optional<int> month;  // If it is named.
  std::optional<absl::Weekday> weekday;
  std::optional<int> seconds;
  bool has_zone = false;
};

// Moves the time of day from the end of `text`, which is in lower case. Fails if it is malformed.
bool TakeTimeOfDay(absl::string_view& text, DateParts& parts) {
  size_t start = text.find(':');
  if (start == absl::string_view::npos) {
    if (!absl::EndsWith(text, "am") && !absl::EndsWith(text, "pm")) return true;
    start = text.find_last_of("0123456789") + 1;
  }
  while (start > 0 && absl::ascii_isdigit(text[start - 1])) --start;
  absl::string_view time = text.substr(start);
  text = text.substr(0, start);
  const size_t zone = time.find_first_of("zug+-");
  parts.has_zone = zone != absl::string_view::npos;
  time = time.substr(0, std::min(zone, time.find('.')));  // Without parts of a second.
  parts.seconds = ParseTimeOfDay({time.data(), time.size()});
  return parts.seconds.has_value();
}

bool AddDateWord(absl::string_view word, DateParts& parts) {
  if (const std::optional<int> number = SmallNumber(word)) {
    if (parts.numbers.empty()) parts.is_year_first = word.size() == 4;
    parts.numbers.push_back(*number);
  } else if (const auto month = FindName(kMonths, {word.data(), word.size()}, 3);
             month && !parts.month) {
    parts.month = *month + 1;
  } else if (const auto day = ParseWeekday({word.data(), word.size()}); day && !parts.weekday) {
    parts.weekday = day;
  } else {
    return absl::StrContains(" t at of st nd rd th ", absl::StrCat(" ", word, " "));
  }
  return true;
}

std::optional<DateParts> TakeApart(std::string_view typed) {
  if (typed.size() > kLongestDate) return std::nullopt;
  const std::string plain = absl::StrReplaceAll(
      absl::AsciiStrToLower(std::string(typed)),
      {{"\u00a0", " "}, {"\u202f", " "}, {"\u5e74", "-"}, {"\u6708", "-"}, {"\u65e5", " "}});
  // Primavera marks an actual date with " A", and a constrained one with "*".
  absl::string_view text =
      absl::StripSuffix(absl::StripSuffix(absl::StripAsciiWhitespace(plain), "*"), " a");
  DateParts parts;
  if (!TakeTimeOfDay(text, parts)) return std::nullopt;
  parts.is_dotted = std::ranges::count(text, '.') >= 2;
  while (!text.empty()) {
    const auto same_kind = absl::ascii_isdigit(text[0]) ? absl::ascii_isdigit : absl::ascii_isalpha;
    const size_t size = std::ranges::find_if_not(text, same_kind) - text.begin();
    if (size > 0 ? !AddDateWord(text.substr(0, size), parts)
                 : !absl::StrContains(" ,./-", text[0])) {
      return std::nullopt;
    }
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  if (parts.numbers.size() != (parts.month ? 2 : 3)) return std::nullopt;
  return parts;
}

std::optional<absl::CivilDay> ExistingDay(int year, int month, int day, const DateParts& parts) {
  const absl::CivilDay date(year < 100 ? 2000 + year : year, month, day);
  if (date.year() < 1000 || date.month() != month || date.day() != day) return std::nullopt;
  if (parts.weekday && *parts.weekday != absl::GetWeekday(date)) return std::nullopt;
  return date;
}

// The days that the parts can stand for. They are the same where the order is not in doubt.
struct DayReadings {
  std::optional<absl::CivilDay> day_first;
  std::optional<absl::CivilDay> month_first;
};

DayReadings ReadingsOf(const DateParts& parts) {
  const std::vector<int>& n = parts.numbers;
  std::optional<absl::CivilDay> day;
  if (parts.month) {
    day = parts.is_year_first ? ExistingDay(n[0], *parts.month, n[1], parts)
                              : ExistingDay(n[1], *parts.month, n[0], parts);
  } else if (parts.is_year_first) {
    day = ExistingDay(n[0], n[1], n[2], parts);
  } else if (day = ExistingDay(n[2], n[1], n[0], parts); !parts.is_dotted) {
    return {day, ExistingDay(n[2], n[0], n[1], parts)};
  }
  return {day, day};
}

std::string InWords(absl::CivilDay day) {
  return absl::StrCat(day.day(), " ", kMonths[day.month() - 1]);
}

}  // namespace

absl::CivilSecond WrittenDate::At(DayEdge edge) const {
  if (seconds) return absl::CivilSecond(day) + *seconds;
  return edge == DayEdge::kBeginning ? day : day + 1;
}

std::string WrittenDate::Iso() const {
  const absl::CivilSecond date = At(DayEdge::kBeginning);
  if (!seconds) return absl::FormatCivilTime(day);
  return date.second() == 0 ? absl::FormatCivilTime(absl::CivilMinute(date))
                            : absl::FormatCivilTime(date);
}

void DateStyle::Observe(std::string_view text) {
  const std::optional<DateParts> parts = TakeApart(text);
  if (!parts) return;
  const DayReadings days = ReadingsOf(*parts);
  has_day_first_ |= days.day_first && !days.month_first;
  has_month_first_ |= days.month_first && !days.day_first;
}

absl::StatusOr<WrittenDate> DateStyle::Read(std::string_view text) const {
  const std::optional<DateParts> parts = TakeApart(text);
  if (!parts) return BadInput("expected a date such as 2027-03-01 07:00, but found ", Quoted(text));
  if (parts->has_zone) {
    return BadInput(Quoted(text), " has a time zone; write the local time, without one");
  }
  const auto [day_first, month_first] = ReadingsOf(*parts);
  if (!day_first && !month_first) {
    return BadInput("there is no such day as ", Quoted(text),
                    parts->weekday ? "; check its weekday too" : "");
  }
  if (!day_first || !month_first || day_first == month_first) {
    return WrittenDate{day_first ? *day_first : *month_first, parts->seconds};
  }
  if (has_day_first_ != has_month_first_) {
    return WrittenDate{has_day_first_ ? *day_first : *month_first, parts->seconds};
  }
  return BadInput(Quoted(text), " is ambiguous, as day and month could be swapped: write ",
                  absl::FormatCivilTime(*day_first), " for ", InWords(*day_first), ", or ",
                  absl::FormatCivilTime(*month_first), " for ", InWords(*month_first));
}

bool LooksLikeDate(std::string_view text) { return TakeApart(text).has_value(); }

std::optional<int> ParseTimeOfDay(std::string_view text) {
  const std::string lower = absl::AsciiStrToLower(std::string(text));
  absl::string_view rest = absl::StripAsciiWhitespace(lower);
  const bool is_pm = absl::ConsumeSuffix(&rest, "pm");
  const bool is_of_twelve = is_pm || absl::ConsumeSuffix(&rest, "am");
  const std::vector<absl::string_view> fields =
      absl::StrSplit(absl::StripAsciiWhitespace(rest), absl::ByAnyChar(":."));
  std::array<int, 3> values{};
  if (fields.size() > values.size()) return std::nullopt;
  for (size_t i = 0; i < fields.size(); ++i) {
    const std::optional<int> value = SmallNumber(fields[i]);
    if (!value || *value >= 60 || (i > 0 && fields[i].size() != 2)) return std::nullopt;
    values[i] = *value;
  }
  if (is_of_twelve) {
    if (values[0] < 1 || values[0] > 12) return std::nullopt;
    values[0] = values[0] % 12 + (is_pm ? 12 : 0);
  }
  const int seconds = 3600 * values[0] + 60 * values[1] + values[2];
  return seconds <= 86'400 ? std::optional(seconds) : std::nullopt;
}

std::optional<absl::Weekday> ParseWeekday(std::string_view word) {
  const std::optional<int> day = FindName(kWeekdays, word, 2);
  return day ? std::optional(static_cast<absl::Weekday>(*day)) : std::nullopt;
}

absl::StatusOr<double> TimeOfDate(std::string_view text, DayEdge edge, const v1::Problem& problem,
                                  const DateStyle& style) {
  BALLAST_ASSIGN_OR_RETURN(const WrittenDate date, style.Read(text));
  const absl::StatusOr<std::optional<Clock>> clock = ClockOf(problem);
  if (!clock.ok()) return BadInput("the start date ", clock.status().message());
  if (!*clock) return BadInput(Quoted(text), " is a date, but the problem has no start date");
  if (date.At(DayEdge::kEnd) < (*clock)->start()) {
    return BadInput(Quoted(text), " is before the start date, ", problem.start_date());
  }
  const Clock& dates = **clock;
  if (edge == DayEdge::kEndOrNow && problem.has_now() &&
      dates.TimeOf(date.At(DayEdge::kBeginning)) <= problem.now() && !date.seconds) {
    return std::min(problem.now(), dates.TimeOf(date.At(edge)));
  }
  return std::max(0.0, dates.TimeOf(date.At(edge)));
}

}  // namespace ballast
