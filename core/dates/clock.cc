#include "core/dates/clock.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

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

absl::StatusOr<Rebasing> RebasingBetween(const StatedClock& before, const StatedClock& after) {
  std::vector<std::optional<Clock>> clocks;
  for (const StatedClock* stated : {&before, &after}) {
    v1::Problem problem;
    problem.set_start_date(stated->start_date);
    problem.set_time_unit(stated->time_unit);
    const absl::StatusOr<std::optional<Clock>> clock = ClockOf(problem);
    if (!clock.ok())
      return absl::InvalidArgumentError(absl::StrCat("startDate ", clock.status().message()));
    clocks.push_back(*clock);
  }
  const std::optional<Clock>& from = clocks.front();
  const std::optional<Clock>& to = clocks.back();
  if (from && to)
    return Rebasing{to->TimeOf(from->start()), from->unit_seconds() / to->unit_seconds()};
  if (from || to) return absl::InvalidArgumentError("only one of the two has a start date");
  if (before.time_unit != after.time_unit && !before.time_unit.empty() &&
      !after.time_unit.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("one is in ", before.time_unit, " and the other in ", after.time_unit));
  }
  return Rebasing();
}

}  // namespace ballast
