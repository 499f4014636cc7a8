// Builds HTML so that forgetting to escape is not possible: text becomes Html only by being
// escaped.

#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ballast {

class Html {
 public:
  Html() = default;
  Html(const std::string& text);  // NOLINT(google-explicit-constructor): escaping is the default.
  Html(const char* text);         // NOLINT(google-explicit-constructor)

  // Only for markup that is part of this program.
  static Html Trusted(std::string markup);

  Html& operator+=(const Html& more);
  friend Html operator+(Html first, const Html& second) { return std::move(first += second); }

  bool empty() const { return markup_.empty(); }
  const std::string& markup() const { return markup_; }

 private:
  std::string markup_;
};

struct Attribute {
  const char* name;
  std::string value;
};

// `selector` is a tag with optional classes, as in "div.row.late".
Html Element(std::string_view selector, const Html& content = {},
             std::initializer_list<Attribute> attributes = {});

// The content of report.css.
Html Stylesheet();

// Maps a range of values onto a chart's width or height.
class Scale {
 public:
  // Covers at least [low, high], widened to round numbers.
  Scale(double low, double high, int most_intervals = 6);

  double low() const { return ticks_.front(); }
  double high() const { return ticks_.back(); }
  const std::vector<double>& ticks() const { return ticks_; }

  // From 0 to 100.
  double Percent(double value) const;

  // CSS that places an element at a value, or across a range.
  Attribute At(double value, const char* side = "left") const;
  Attribute Across(double from, double to) const;

  // The labels of the ticks along a horizontal axis.
  Html Axis() const;

 private:
  std::vector<double> ticks_;
};

}  // namespace ballast
