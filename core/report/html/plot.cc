#include "core/report/html/plot.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/report/numbers.h"

namespace ballast::report {
namespace {

Html Level(const Scale& y, double value, const std::string& label) {
  return Element("div.level", Element("span", label), {y.At(value, "bottom")});
}

}  // namespace

std::vector<Point> Steps(const std::vector<Point>& points) {
  std::vector<Point> steps;
  for (const Point& point : points) {
    if (!steps.empty()) steps.push_back({point.x, steps.back().y});
    steps.push_back(point);
  }
  return steps;
}

Html Line(const std::vector<Point>& points, const Scale& x, const Scale& y,
          const std::string& description, const char* selector) {
  std::string line;
  for (const Point& point : points) {
    absl::StrAppendFormat(&line, "%c%.2f %.2f", line.empty() ? 'M' : 'L', x.Percent(point.x),
                          100 - y.Percent(point.y));
  }
  const std::string area = absl::StrFormat("%sV100H%.2fZ", line, x.Percent(points.front().x));
  return Element(selector,
                 Element("path.area", {}, {{"d", area}}) + Element("path.line", {}, {{"d", line}}),
                 {{"viewBox", "0 0 100 100"},
                  {"preserveAspectRatio", "none"},
                  {"role", "img"},
                  {"aria-label", description}});
}

Html Levels(const Scale& y) {
  Html levels;
  for (const Scale::Tick& tick : y.ticks()) levels += Level(y, tick.value, tick.label);
  return levels;
}

Html ChanceLevels() {
  const Scale y(0, 1);
  Html levels;
  for (const Scale::Tick& tick : y.ticks()) {
    levels += Level(y, tick.value, FormatPercent(tick.value));
  }
  return levels;
}

Html Mark(std::string selector, Point at, const Scale& x, const Scale& y,
          const std::string& label) {
  if (x.Percent(at.x) > 55) selector += ".flipped";
  return Element(selector, Element("span", label),
                 {{"style", absl::StrCat(x.At(at.x).value, ";", y.At(at.y, "bottom").value)}});
}

Html Plot(const Html& content, const Scale& x, const std::string& x_title) {
  return Element("figure.chart",
                 Element("div.plot", content) + x.Axis() + Element("figcaption", x_title));
}

Html LegendEntry(const std::string& swatch, const std::string& text) {
  return Element("li", Element(swatch) + text);
}

Html BarChart(const char* selector, const std::vector<Bar>& bars, double full_length) {
  constexpr size_t kMostBars = 12;
  Html rows;
  for (size_t i = 0; i < std::min(bars.size(), kMostBars); ++i) {
    const std::string width = absl::StrFormat("width:%.1f%%", 100 * bars[i].length / full_length);
    rows += Element("li", Element("span.name", bars[i].name) +
                              Element("div.track", Element("i", {}, {{"style", width}})) +
                              Element("span.figure", bars[i].figure));
  }
  if (bars.size() <= kMostBars) return rows.empty() ? rows : Element(selector, rows);
  return Element(selector, rows) +
         Element("p.note", absl::StrCat("The first ", kMostBars, " of ", bars.size(), "."));
}

}  // namespace ballast::report
