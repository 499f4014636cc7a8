#pragma once

#include <map>
#include <memory>
#include <vector>

#include "core/model/problem.h"
#include "core/replan/history.h"

namespace ballast {

// A problem's calendars, in their positions, on a clock whose time 0 is `origin`.
class ResidualCalendars {
 public:
  ResidualCalendars(const Problem& whole, const History& history, double origin);

  // The calendar for running work that pauses on `calendar`. It counts the same working time, but
  // lets the work "start" at time 0 even in a break, so that it keeps its resources.
  int ForRunningWork(int calendar);

  // The working time that such work gets at time 0, and goes without at the end of the break.
  double moment() const { return moment_; }

  // As `ProblemData::calendars`.
  std::shared_ptr<const std::vector<NamedCalendar>> Share() &&;

 private:
  std::vector<NamedCalendar> calendars_;
  std::map<int, int> for_running_work_;
  double moment_;
};

}  // namespace ballast
