#include "core/dates/clock.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

namespace ballast {
namespace {

constexpr std::array<std::pair<std::string_view, double>, 5> kUnits = {
    {{"seconds", 1}, {"minutes", 60}, {"hours", 3600}, {"days", 86'400}, {"weeks", 604'800}}};

// Abseil's parser is lenient, and reads 30 February as a day in March.
template <typename Civil>
std::optional<absl::CivilSecond> ParseExactly(const std::string& text) {
  Civil date;
  if (!absl::ParseCivilTime(text, &date) || absl::FormatCivilTime(date) != text)
    return std::nullopt;
  if (date.year() < 1000 || date.year() > 9999) return std::nullopt;
  return date;
}

}  // namespace

std::optional<double> SecondsInUnit(std::string_view unit) {
  for (const auto& [name, seconds] : kUnits) {
    if (name == unit) return seconds;
  }
  return std::nullopt;
}

absl::CivilSecond Clock::DateOf(double time) const {
  constexpr double kMostSeconds = 1e17;
  return start_ + std::llround(std::clamp(time * unit_seconds_, -kMostSeconds, kMostSeconds));
}

absl::StatusOr<std::optional<Clock>> ClockOf(const v1::Problem& problem) {
  if (problem.start_date().empty()) return std::nullopt;
  const std::optional<absl::CivilSecond> start = ParseIsoDate(problem.start_date());
  if (!start) return absl::InvalidArgumentError("must be a date such as \"2027-03-01T07:00\"");
  const std::optional<double> unit_seconds = SecondsInUnit(problem.time_unit());
  if (!unit_seconds) {
    return absl::InvalidArgumentError(
        "needs a time_unit of \"seconds\", \"minutes\", \"hours\", \"days\" or \"weeks\"");
  }
  return Clock(*start, *unit_seconds);
}

std::optional<absl::CivilSecond> ParseIsoDate(std::string_view text) {
  const std::string whole(text);
  if (const auto day = ParseExactly<absl::CivilDay>(whole)) return day;
  if (const auto minute = ParseExactly<absl::CivilMinute>(whole)) return minute;
  return ParseExactly<absl::CivilSecond>(whole);
}

}  // namespace ballast
