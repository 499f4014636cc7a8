#include "core/formats/text/dates.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "core/dates/clock.h"
#include "core/findings/errors.h"
#include "core/formats/text/words.h"

namespace ballast {
namespace {

constexpr size_t kLongestDate = 64;
constexpr int kSecondsInADay = 86'400;
constexpr char kDigits[] = "0123456789";

std::optional<absl::CivilSecond> ParseAs(std::initializer_list<const char*> formats,
                                         std::string_view text) {
  for (const char* format : formats) {
    // Abseil also takes the words "infinite-future" and "infinite-past", whatever the format.
    absl::Time time;
    if (absl::ParseTime(format, {text.data(), text.size()}, &time, nullptr) &&
        !text.starts_with("inf")) {
      return absl::ToCivilSecond(time, absl::UTCTimeZone());
    }
  }
  return std::nullopt;
}

// A date taken apart, before it is known which number is which.
struct DateParts {
  std::string day;  // Its three words, with blanks between them and a year of four digits.
  bool is_dotted = false;
  std::optional<absl::Weekday> weekday;
  std::optional<int> seconds;
  bool has_zone = false;
};

// Moves the time of day from the end of `text`, which is in lower case. Fails if it is malformed.
bool TakeTimeOfDay(std::string& text, DateParts& parts) {
  size_t start = text.find(':');
  if (start == std::string::npos) {
    if (!text.ends_with("am") && !text.ends_with("pm")) return true;
    start = text.find_last_of(kDigits) + 1;
  }
  while (start > 0 && absl::ascii_isdigit(text[start - 1])) --start;
  const size_t zone = text.find_first_of("zug+-", start);
  parts.has_zone = zone != std::string::npos;
  parts.seconds = ParseTimeOfDay(text.substr(start, zone - start));
  text.resize(start);
  return parts.seconds.has_value();
}

std::optional<DateParts> TakeApart(std::string_view typed) {
  if (typed.size() > kLongestDate || std::ranges::count_if(typed, absl::ascii_isdigit) < 3) {
    return std::nullopt;
  }
  // Primavera marks an actual date with " A", and a constrained one with "*".
  const std::string plain =
      absl::StrReplaceAll(Folded(Trimmed(typed)),
                          {{"\u5e74", "-"}, {"\u6708", "-"}, {"\u65e5", " "}, {"sept ", "sep "}});
  std::string text(absl::StripSuffix(absl::StripSuffix(plain, "*"), " a"));
  DateParts parts;
  if (!TakeTimeOfDay(text, parts)) return std::nullopt;
  parts.is_dotted = std::ranges::count(text, '.') >= 2;
  for (size_t k = text.size(); k-- > 1;) {
    if (absl::ascii_isdigit(text[k]) != absl::ascii_isdigit(text[k - 1])) text.insert(k, " ");
  }
  std::vector<std::string> words;
  for (const std::string_view word : SplitList(text, " ,./-")) {
    if (IsOneOf(std::string(word), " t at of st nd rd th ")) continue;
    if (!parts.weekday && (parts.weekday = ParseWeekday(word))) continue;
    if (IsDigits(word) ? word.size() > 4 : !ParseAs({"%b"}, word)) return std::nullopt;
    words.emplace_back(word);
  }
  if (words.size() != 3) return std::nullopt;
  const bool has_year = (IsDigits(words[0]) && words[0].size() == 4) || words[2].size() != 2;
  parts.day = absl::StrCat(words[0], " ", words[1], has_year ? " " : " 20", words[2]);
  return parts;
}

// The days that the parts can stand for. They are the same where the order is not in doubt.
struct DayReadings {
  std::optional<absl::CivilDay> day_first;
  std::optional<absl::CivilDay> month_first;
};

DayReadings ReadingsOf(const DateParts& parts) {
  const auto read = [&](const char* doubtful) -> std::optional<absl::CivilDay> {
    const auto date =
        ParseAs({"%E4Y %m %d", doubtful, "%d %b %E4Y", "%b %d %E4Y", "%E4Y %b %d"}, parts.day);
    if (!date || (parts.weekday && parts.weekday != absl::GetWeekday(*date))) return std::nullopt;
    return absl::CivilDay(*date);
  };
  return {read("%d %m %E4Y"), read(parts.is_dotted ? "%d %m %E4Y" : "%m %d %E4Y")};
}

std::string InWords(absl::CivilDay day) {
  const absl::TimeZone zone = absl::UTCTimeZone();
  return absl::StrCat(day.day(), absl::FormatTime(" %B", absl::FromCivil(day, zone), zone));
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
  if (order_ != v1::DATE_ORDER_UNSPECIFIED) {
    return WrittenDate{order_ == v1::DATE_ORDER_DMY ? *day_first : *month_first, parts->seconds};
  }
  if (has_day_first_ != has_month_first_) {
    return WrittenDate{has_day_first_ ? *day_first : *month_first, parts->seconds};
  }
  return BadInput(Quoted(text), " is ambiguous, as day and month could be swapped; say whether it ",
                  "is ", InWords(*day_first), " or ", InWords(*month_first),
                  Cure{"date_order", "", "DATE_ORDER_DMY"},
                  Cure{"date_order", "", "DATE_ORDER_MDY"});
}

bool LooksLikeDate(std::string_view text) { return TakeApart(text).has_value(); }

std::string DateOfSerial(double serial) {
  const double day = std::floor(serial);
  WrittenDate date{DayOfSerial(static_cast<int>(day))};
  if (serial > day) date.seconds = 60 * std::lround((serial - day) * kSecondsInADay / 60);
  return date.Iso();
}

std::optional<absl::CivilSecond> ParseMoment(std::string_view text) {
  const size_t gap = std::min(text.find_first_of(" T"), text.size());
  const auto day = ParseAs({"%E4Y-%m-%d", "%E4Y/%m/%d"}, text.substr(0, gap));
  const std::string_view time = text.substr(std::min(gap + 1, text.size()));
  const std::optional<int> seconds =
      time.empty() ? 0 : ParseTimeOfDay(time.substr(0, time.find_first_of("Z+-")));
  return day && seconds ? std::optional(*day + *seconds) : std::nullopt;
}

std::optional<int> ParseTimeOfDay(std::string_view text) {
  text = Trimmed(text);
  if (text == "24" || text == "24:00" || text == "24.00" || text == "24:00:00")
    return kSecondsInADay;
  // "7.5" is a number, and not five minutes past seven.
  if (text.empty() || (text.size() <= 4 && text.substr(0, text.size() - 1).ends_with('.')))
    return std::nullopt;
  const auto time = ParseAs(
      {"%H:%M", "%H:%M:%E*S", "%H.%M", "%H", "%I:%M %p", "%I:%M:%E*S %p", "%I.%M %p", "%I %p"},
      text);
  return time ? std::optional(static_cast<int>(*time - absl::CivilSecond())) : std::nullopt;
}

std::optional<absl::Weekday> ParseWeekday(std::string_view word) {
  constexpr std::array kNames = {"monday", "tuesday",  "wednesday", "thursday",
                                 "friday", "saturday", "sunday"};
  const auto* found = std::ranges::find_if(kNames, [&](const char* name) {
    return word.size() >= 2 && absl::StartsWithIgnoreCase(name, {word.data(), word.size()});
  });
  if (found == kNames.end()) return std::nullopt;
  return static_cast<absl::Weekday>(found - kNames.begin());
}

absl::StatusOr<double> TimeOfDate(std::string_view text, DayEdge edge, const v1::Problem& problem,
                                  const DateStyle& style) {
  BALLAST_ASSIGN_OR_RETURN(const WrittenDate date, style.Read(text));
  const absl::StatusOr<std::optional<Clock>> clock = ClockOf(problem);
  if (!clock.ok()) return BadInput("the start date ", clock.status().message());
  if (!*clock) return BadInput(Quoted(text), " is a date, but the problem has no start date");
  if (edge == DayEdge::kDue) return (*clock)->TimeOf(date.At(edge));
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
