// The parts of curves and bar charts.
//
// Lines are SVG stretched to the page's width, and labels are HTML, so that text keeps its size on
// any screen.

#pragma once

#include <string>
#include <vector>

#include "core/report/html/markup.h"
#include "core/report/html/scale.h"

namespace ballast::report {

struct Point {
  double x;
  double y;
};

// Holds each value until the next.
std::vector<Point> Steps(const std::vector<Point>& points);

// A line through at least one point, shaded below. `selector` is "svg" with any classes.
Html Line(const std::vector<Point>& points, const Scale& x, const Scale& y,
          const std::string& description, const char* selector = "svg");

// A labelled level at each tick of `y`, or at each fifth of certainty.
Html Levels(const Scale& y);
Html ChanceLevels();

// A labelled dot. `selector` is "div.mark" with any more classes.
Html Mark(std::string selector, Point at, const Scale& x, const Scale& y, const std::string& label);

// Frames lines, levels and marks above their axis.
Html Plot(const Html& content, const Scale& x, const std::string& x_title);

// A line of a legend. `swatch` is the selector of what it explains.
Html LegendEntry(const std::string& swatch, const std::string& text);

struct Bar {
  std::string name;
  double length;
  std::string figure;
};

// The first dozen bars. Empty if there are none.
Html BarChart(const char* selector, const std::vector<Bar>& bars, double full_length);

}  // namespace ballast::report
