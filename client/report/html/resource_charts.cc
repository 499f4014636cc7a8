#include "client/report/html/resource_charts.h"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/report/html/page.h"
#include "client/report/html/plot.h"
#include "client/report/numbers.h"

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

Html PoolRow(const Narrator& narrator, const ResourceUse& use, double share, const Scale& time) {
  const std::string name = narrator.ResourceName(use.resource->id());
  const int most = MostUnitsOf(*use.resource);
  bool is_averaged = false;
  const auto draw = [&](const Profile& profile, const std::string& description,
                        const char* selector) {
    std::vector<Point> points;
    for (const auto& [when, units] : profile) points.push_back({when, units});
    is_averaged = is_averaged || std::ssize(points) > kMostSteps;
    return Line(Steps(std::ssize(points) > kMostSteps ? Averaged(points) : points), time,
                Scale(0, most), description, selector);
  };
  Html lines = draw(LoadOf(narrator, use, time.low()), "Use of " + name, "svg");
  const bool varies = !use.resource->availability().empty();
  if (varies) {
    lines += draw(CapacityOf(narrator, *use.resource, {time.low(), time.high()}),
                  "Capacity of " + name, "svg.capacity");
  }
  const std::string capacity =
      absl::StrCat(varies ? "capacity up to " : "capacity ",
                   narrator.Units(use.resource->id(), most), is_averaged ? ", averaged" : "");
  return Element("div.row", Element("span.name", name + Element("small", capacity)) +
                                Element("div.plot", lines) +
                                Element("span.figure", FormatPercent(share)));
}

}  // namespace

Html PoolCharts(const Narrator& narrator, const Timeline& timeline,
                std::span<const ResourceUse> uses) {
  constexpr size_t kOpenCharts = 12;
  constexpr size_t kMostCharts = 48;
  std::multimap<double, const ResourceUse*, std::greater<>> by_share;
  for (const ResourceUse& use : uses) {
    if (MostUnitsOf(*use.resource) < 2 || use.resource->consumable()) continue;
    by_share.emplace(BusyShare(narrator, use), &use);
  }
  if (by_share.empty()) return {};
  Html busiest;
  Html others;
  size_t count = 0;
  for (const auto& [share, use] : by_share) {
    (count < kOpenCharts ? busiest : others) += PoolRow(narrator, *use, share, timeline.scale());
    if (++count == kMostCharts) break;
  }
  Html charts = timeline.Frame("div.resources", busiest, "Busy");
  if (others.empty()) return charts;
  return charts + Folded(absl::StrCat("Show the next ", count - kOpenCharts, " of ",
                                      by_share.size() - kOpenCharts),
                         timeline.Frame("div.resources", others, "Busy"));
}

Html ConsumableChart(const Narrator& narrator, std::span<const ResourceUse> uses) {
  std::vector<Bar> bars;
  for (const ResourceUse& use : uses) {
    if (!use.resource->consumable()) continue;
    double used = 0;
    for (const Claim& claim : use.claims) used += claim.units;
    const double share = std::min(1.0, used / use.resource->capacity());
    bars.push_back(
        {absl::StrCat(narrator.ResourceName(use.resource->id()), ": ", FormatNumber(used), " of ",
                      FormatNumber(use.resource->capacity())),
         share, FormatPercent(share)});
  }
  return BarChart("ol.bars", bars, 1);
}

}  // namespace ballast::report
