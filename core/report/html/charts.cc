#include "core/report/html/charts.h"

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/html/plot.h"
#include "core/report/numbers.h"
#include "proto/accessors.h"

namespace ballast::report {

Html FinishCurve(const Narrator& narrator) {
  const v1::Result& result = narrator.result();
  std::vector<Point> points;
  for (const v1::Quantile& quantile : result.makespan().quantiles()) {
    points.push_back({quantile.time(), quantile.probability()});
  }
  if (points.empty() || points.front().x == points.back().x) return {};
  const Times& times = narrator.times();
  const Scale x =
      Scale::OfTimes(times, points.front().x, std::max(points.back().x, result.robust_makespan()));
  const Scale y(0, 1);

  Html plot = ChanceLevels() + Line(points, x, y, "The chance of having finished by each time");
  const auto mark = [&](const char* selector, Point at) {
    plot += Mark(selector, at, x, y, absl::StrCat("P", 100 * at.y, " ", times.Brief(at.x)));
  };
  for (const double probability : {0.5, 0.8}) {
    const std::optional<double> time = FinishAt(result.makespan(), probability);
    // Any nearer, and its label would cover that of the promise.
    if (!time || std::abs(probability - narrator.confidence()) < 0.07) continue;
    mark("div.mark", {*time, probability});
  }
  mark("div.mark.chosen", {result.robust_makespan(), narrator.confidence()});
  const double deadline = narrator.problem().deadline();
  if (narrator.problem().has_deadline() && deadline >= x.low() && deadline <= x.high()) {
    plot += Element(x.Percent(deadline) < 25 ? "i.deadline.early" : "i.deadline",
                    Element("span", "Deadline"), {x.At(deadline)});
  }
  return Plot(plot, x, x.title());
}

Html TornadoChart(const Narrator& narrator) {
  std::vector<Bar> bars;
  for (const v1::Driver* driver : narrator.NotableDrivers()) {
    bars.push_back({narrator.Describe(*driver), driver->time_saved(),
                    narrator.times().ElapsedNumber(driver->time_saved())});
  }
  return bars.empty() ? Html() : BarChart("ol.bars", bars, bars.front().length);
}

Html LagChart(const Narrator& narrator) {
  std::vector<Bar> bars;
  for (const v1::LagAtRisk& lag : narrator.result().lag_risk().lags()) {
    bars.push_back({lag.description(), lag.probability(), FormatPercent(lag.probability())});
  }
  if (bars.empty()) return {};
  return BarChart("ol.bars.lags", bars,
                  std::max(bars.front().length, narrator.result().options().lag_risk()));
}

Html SearchChart(const Narrator& narrator) {
  const v1::Result& result = narrator.result();
  const bool is_tardiness = result.options().objective() == v1::OBJECTIVE_TARDINESS;
  std::vector<Point> points;
  for (const v1::Progress& progress : result.search().improvements()) {
    if (is_tardiness ? !progress.has_expected_tardiness() : !progress.has_robust_makespan())
      continue;
    points.push_back({InSeconds(progress.elapsed()),
                      is_tardiness ? progress.expected_tardiness() : progress.robust_makespan()});
  }
  if (points.size() < 2) return {};
  points.push_back(
      {std::max(points.back().x, InSeconds(result.search().elapsed())), points.back().y});
  const auto [least, most] = std::ranges::minmax(points, {}, &Point::y);
  const bool has_floor = !is_tardiness && result.lower_bound() > 0;
  const Scale x(0, points.back().x);
  const Scale y =
      is_tardiness ? Scale(least.y, most.y, /*most_intervals=*/4)
                   : Scale::OfTimes(narrator.times(),
                                    has_floor ? std::min(least.y, result.lower_bound()) : least.y,
                                    most.y, /*most_intervals=*/5);

  Html plot = Levels(y) + Line(Steps(points), x, y, "The best plan over the time of the search");
  if (has_floor) plot += Element("div.floor", {}, {y.At(result.lower_bound(), "bottom")});
  const bool rises = !std::ranges::is_sorted(points, std::greater(), &Point::y);
  const std::string note =
      absl::StrCat("The ", is_tardiness ? "expected tardiness" : "finish",
                   " of the best plan so far, as the search estimated it.",
                   rises ? " It rises where it was traded for less lag risk." : "",
                   has_floor ? " No plan can get below the dashed line." : "");
  return Element("p.note", note) + Plot(plot, x, "seconds of search");
}

}  // namespace ballast::report
