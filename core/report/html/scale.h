#pragma once

#include <string>
#include <vector>

#include "core/report/html/markup.h"
#include "core/report/times.h"

namespace ballast::report {

// Maps a range of values onto a chart's width or height.
class Scale {
 public:
  struct Tick {
    double value;
    std::string label;
  };

  // Covers at least [low, high], widened to round numbers.
  Scale(double low, double high, int most_intervals = 6);

  // The same for times. If they are dates, the ticks fall on whole hours, days, Mondays or months.
  static Scale OfTimes(const Times& times, double low, double high, int most_intervals = 6);

  double low() const { return low_; }
  double high() const { return high_; }
  const std::vector<Tick>& ticks() const { return ticks_; }

  // What the labels leave out: the unit, or the year.
  const std::string& title() const { return title_; }

  // From 0 to 100.
  double Percent(double value) const;

  // CSS that places an element at a value, or across a range.
  Attribute At(double value, const char* side = "left") const;
  Attribute Across(double from, double to) const;

  // The labels of the ticks along a horizontal axis.
  Html Axis() const;

 private:
  Scale() = default;

  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
  std::string title_;
  bool has_dates_ = false;
};

}  // namespace ballast::report
