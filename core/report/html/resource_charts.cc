#include "core/report/html/resource_charts.h"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/html/page.h"
#include "core/report/html/plot.h"
#include "core/report/numbers.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

constexpr int kMostSteps = 120;  // Of a pool's chart. More would read as a bar code.

// The mean of a step function in each of `kMostSteps` equal periods.
std::vector<Point> Averaged(const std::vector<Point>& points) {
  const double period = (points.back().x - points.front().x) / kMostSteps;
  std::vector<Point> means;
  size_t i = 0;
  for (int step = 0; step < kMostSteps; ++step) {
    const double from = points.front().x + step * period;
    const double to = from + period;
    double area = 0;
    for (; i + 1 < points.size(); ++i) {
      area += points[i].y * (std::min(points[i + 1].x, to) - std::max(points[i].x, from));
      if (points[i + 1].x > to) break;
    }
    means.push_back({from, area / period});
  }
  means.push_back(points.back());
  return means;
}

using Levels = google::protobuf::RepeatedPtrField<v1::ResourceForecast::Level>;

// The steps of a profile within `time`.
std::vector<Point> PointsOf(const Levels& profile, const Scale& time) {
  std::vector<Point> points = {{time.low(), 0}};
  for (const v1::ResourceForecast::Level& level : profile) {
    if (level.time() > points.back().x && level.time() < time.high())
      points.push_back({level.time()});
    if (level.time() < time.high()) points.back().y = static_cast<double>(level.units());
  }
  if (points.back().y > 0 || points.size() == 1) points.push_back({time.high(), 0});
  return points;
}

Html PoolRow(const Narrator& narrator, const v1::ResourceForecast& pool, const Scale& time) {
  const std::string name = narrator.ResourceName(pool.id());
  const int most = MostUnitsOf(narrator.FindResource(pool.id()));
  bool is_averaged = false;
  const auto draw = [&](const Levels& profile, const std::string& description,
                        const char* selector) {
    const std::vector<Point> points = PointsOf(profile, time);
    is_averaged = is_averaged || std::ssize(points) > kMostSteps;
    return Line(Steps(std::ssize(points) > kMostSteps ? Averaged(points) : points), time,
                Scale(0, most), description, selector);
  };
  Html lines = draw(pool.load(), "Use of " + name, "svg");
  const bool varies = !pool.capacity().empty();
  if (varies) lines += draw(pool.capacity(), "Capacity of " + name, "svg.capacity");
  const std::string capacity =
      absl::StrCat(varies ? "capacity up to " : "capacity ", narrator.Units(pool.id(), most),
                   is_averaged ? ", averaged" : "");
  return Element("div.row", Element("span.name", name + Element("small", capacity)) +
                                Element("div.plot", lines) +
                                Element("span.figure", FormatPercent(pool.utilisation())));
}

}  // namespace

Html PoolCharts(const Narrator& narrator, const Timeline& timeline) {
  constexpr size_t kOpenCharts = 12;
  constexpr size_t kMostCharts = 48;
  std::multimap<double, const v1::ResourceForecast*, std::greater<>> by_share;
  for (const v1::ResourceForecast& pool : narrator.result().resources()) {
    if (!pool.load().empty()) by_share.emplace(pool.utilisation(), &pool);
  }
  if (by_share.empty()) return {};
  Html busiest;
  Html others;
  size_t count = 0;
  for (const auto& [share, pool] : by_share) {
    (count < kOpenCharts ? busiest : others) += PoolRow(narrator, *pool, timeline.scale());
    if (++count == kMostCharts) break;
  }
  Html charts = timeline.Frame("div.resources", busiest, "Busy");
  if (others.empty()) return charts;
  return charts + Folded(absl::StrCat("Show the next ", count - kOpenCharts, " of ",
                                      by_share.size() - kOpenCharts),
                         timeline.Frame("div.resources", others, "Busy"));
}

Html ConsumableChart(const Narrator& narrator) {
  std::vector<Bar> bars;
  for (const v1::ResourceForecast& forecast : narrator.result().resources()) {
    const v1::Resource& resource = narrator.FindResource(forecast.id());
    if (!resource.consumable() || forecast.sequence().empty()) continue;
    const double share = std::min(1.0, forecast.utilisation());
    bars.push_back(
        {absl::StrCat(narrator.ResourceName(resource.id()), ": ",
                      narrator.Units(resource.id(), forecast.utilisation() * resource.capacity()),
                      " of ", narrator.Units(resource.id(), resource.capacity())),
         share, FormatPercent(share)});
  }
  return BarChart("ol.bars", bars, 1);
}

}  // namespace ballast::report
