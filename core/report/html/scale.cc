#include "core/report/html/scale.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "absl/strings/str_format.h"
#include "core/report/numbers.h"

namespace ballast::report {
namespace {

constexpr int64_t kHour = 3600;
constexpr int64_t kDay = 24 * kHour;
constexpr double kMonth = 30.44 * kDay;

// The least of 1, 2 or 5 times a power of ten that is at least `step`.
double RoundStep(double step) {
  const double power = std::pow(10.0, std::floor(std::log10(step)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= step) return factor * power;
  }
  return 10 * power;
}

// Dates from `first` to `last` at a round step of at least `least` seconds, and how to write them.
struct RoundDates {
  std::vector<absl::CivilSecond> dates;
  const char* format;
};

template <typename Civil>
std::vector<absl::CivilSecond> Multiples(Civil epoch, int64_t step, absl::CivilSecond first,
                                         absl::CivilSecond last) {
  std::vector<absl::CivilSecond> dates;
  for (Civil date = epoch + (Civil(first) - epoch) / step * step; date <= last; date += step) {
    if (date >= first) dates.push_back(date);
  }
  return dates;
}

RoundDates FindRoundDates(absl::CivilSecond first, absl::CivilSecond last, double least) {
  constexpr absl::CivilSecond kMonday(1, 1, 1);
  constexpr std::array<int64_t, 19> kSteps = {
      1,     2,         5,         15,        30,         60,   120,      300,      900,      1800,
      kHour, 2 * kHour, 3 * kHour, 6 * kHour, 12 * kHour, kDay, 2 * kDay, 7 * kDay, 14 * kDay};
  for (const int64_t step : kSteps) {
    if (static_cast<double>(step) < least) continue;
    const char* format = step < 60 ? "%H:%M:%S" : step < kDay ? "%a %H:%M" : "%-d %b";
    return {Multiples(kMonday, step, first, last), format};
  }
  for (const int months : {1, 2, 3, 6}) {
    if (months * kMonth < least) continue;
    return {Multiples(absl::CivilMonth(0), months, first, last), "%b %Y"};
  }
  const auto years = std::max<int64_t>(1, std::llround(RoundStep(least / (12 * kMonth))));
  return {Multiples(absl::CivilYear(0), years, first, last), "%Y"};
}

}  // namespace

Scale::Scale(double low, double high, int most_intervals) {
  // Ticks any closer together would get the same label.
  const double span = std::max(high - low, std::min(std::abs(high) / 100, 10.0));
  const double step = span > 0 ? RoundStep(span / most_intervals) : 1;
  const double first = std::floor(low / step);
  do {
    high_ = (first + static_cast<double>(ticks_.size())) * step;
    ticks_.push_back({high_, FormatNumber(high_)});
  } while (ticks_.size() < 2 || high_ < high);
  low_ = ticks_.front().value;
}

Scale Scale::OfTimes(const Times& times, double low, double high, int most_intervals) {
  const std::optional<Clock>& clock = times.clock();
  if (!clock) {
    Scale scale(low, high, most_intervals);
    scale.title_ = times.ElapsedUnit();
    return scale;
  }
  constexpr double kMargin = 0.04;  // At each end, where a label would stick out.
  const double span = std::max(high - low, 60 / clock->unit_seconds());
  Scale scale;
  scale.has_dates_ = true;
  scale.low_ = low;
  scale.high_ = low + span * (1 + kMargin / 2);
  scale.title_ = FormatDate(clock->DateOf(low), "From %a %-d %b %Y");
  // A date is wider than a number, so fewer fit.
  const RoundDates round =
      FindRoundDates(clock->DateOf(low + kMargin * span), clock->DateOf(low + span * (1 - kMargin)),
                     span * clock->unit_seconds() / (0.8 * most_intervals));
  for (const absl::CivilSecond date : round.dates) {
    scale.ticks_.push_back({clock->TimeOf(date), FormatDate(date, round.format)});
  }
  return scale;
}

double Scale::Percent(double value) const {
  return std::clamp(100 * (value - low_) / (high_ - low_), 0.0, 100.0);
}

Attribute Scale::At(double value, const char* side) const {
  return {"style", absl::StrFormat("%s:%.2f%%", side, Percent(value))};
}

Attribute Scale::Across(double from, double to) const {
  return {"style", absl::StrFormat("left:%.2f%%;width:%.2f%%", Percent(std::min(from, to)),
                                   std::abs(Percent(to) - Percent(from)))};
}

Html Scale::Axis() const {
  Html labels;
  for (const Tick& tick : ticks_) {
    labels += Element(tick.value == high_ ? "span.end" : "span", tick.label, {At(tick.value)});
  }
  return Element(has_dates_ ? "div.axis.dates" : "div.axis", labels);
}

}  // namespace ballast::report
