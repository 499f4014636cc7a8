#include "core/wording/times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "absl/time/civil_time.h"

namespace ballast {
namespace {

constexpr std::array<std::pair<double, const char*>, 5> kUnitNames = {
    {{1, "second"}, {60, "minute"}, {3600, "hour"}, {86'400, "day"}, {604'800, "week"}}};

constexpr double kMostSeconds = 1e17;

}  // namespace

std::string DescribeTime(const Problem& problem, double time) {
  time += problem.data().clock_offset;
  const std::optional<Dating>& dating = problem.data().dating;
  // A late clock takes up most of ten digits.
  if (!dating) return absl::StrFormat("%.*g", std::abs(time) < 1e6 ? 10 : 13, time + 0.0);
  const absl::CivilSecond date =
      absl::CivilSecond() + dating->start +
      std::llround(std::clamp(time * dating->unit_seconds, -kMostSeconds, kMostSeconds));
  return absl::StrFormat("%s %02d:%02d%s", absl::FormatCivilTime(absl::CivilDay(date)), date.hour(),
                         date.minute(),
                         date.second() == 0 ? "" : absl::StrFormat(":%02d", date.second()));
}

std::string DescribeLength(const Problem& problem, double length, int calendar) {
  // A number that was typed is given whole, and one that was computed to six digits.
  std::string text = absl::StrFormat("%.10g", length + 0.0);
  if (double read = 0; absl::SimpleAtod(text, &read) && read != length) text = absl::StrCat(length);
  const std::optional<Dating>& dating = problem.data().dating;
  for (const auto& [seconds, name] : kUnitNames) {
    if (dating && dating->unit_seconds == seconds) {
      absl::StrAppend(&text, " ", name, text == "1" ? "" : "s");
    }
  }
  const std::string& label = problem.data().time_unit;
  if (!dating && !label.empty())
    absl::StrAppend(&text, " ", text == "1" ? absl::StripSuffix(label, "s") : label);
  if (problem.timing().calendar(calendar) == nullptr) return text;
  return text + (dating || !label.empty() ? " of working time" : " in working time");
}

}  // namespace ballast
