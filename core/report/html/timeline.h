#pragma once

#include <map>
#include <set>
#include <string>

#include "core/model/calendar.h"
#include "core/report/html/markup.h"
#include "core/report/html/scale.h"
#include "core/report/narrator.h"

namespace ballast::report {

// The time axis that the schedule, the machines and the pools share, with what is drawn behind
// their rows: the promised finish, the deadline, the present and time off.
class Timeline {
 public:
  explicit Timeline(const Narrator& narrator);

  const Scale& scale() const { return scale_; }

  // Puts the axis above `rows`, and the guides behind them. `figure` heads their last column.
  Html Frame(const char* selector, const Html& rows, const char* figure) const;

  // The middle of a row, shaded where any of the calendars with these ids has time off. A break too
  // short to see at this scale is left out.
  Html Track(const Html& content, const std::set<std::string>& calendars) const;

  // Marks for the times at which an activity pauses for lack of units, to lay over its bar.
  Html Pauses(const v1::ActivityForecast& activity) const;

  // The entries of a legend for what this draws.
  Html Legend() const;

 private:
  bool ShowsDeadline() const;
  void AddShading(const std::string& id, const Calendar& calendar);

  const Narrator& narrator_;
  Scale scale_;

  // Each pattern of time off is one CSS gradient, which a frame defines and its rows name.
  std::map<std::string, int> patterns_;    // Its number, by its CSS.
  std::map<std::string, int> pattern_of_;  // By calendar id.
};

}  // namespace ballast::report
