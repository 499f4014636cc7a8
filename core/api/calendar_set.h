#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"
#include "core/model/problem_data.h"

namespace ballast {

// A problem's calendars, and the intersections that its activities work on.
class CalendarSet {
 public:
  // All of them together may list this many working periods, which is about 100 MB.
  static constexpr int64_t kMostPeriods = 4'000'000;

  // Reports what is wrong with the calendars of `stated`, whose start date is valid. `findings`
  // must outlive it.
  CalendarSet(const v1::Problem& stated, Findings& findings);

  // The position of the time in which all of `members` work, or nothing if that ends for good.
  // Members may repeat, or be kElapsed.
  std::optional<int> Joint(std::vector<int> members);

  // The position of the time in which `resource`, whose capacity varies, has so many units.
  int WhenEnough(const Resource& resource, int units);

  const Calendar* at(int position) const {
    return position == kElapsed ? nullptr : &calendars_[position].calendar;
  }

  bool HasRoomFor(int calendar, double room) const;

  // `the calendars "site" and "kiln"`.
  std::string Describe(std::vector<int> members) const;

  // As `ProblemData::calendars`.
  std::shared_ptr<const std::vector<NamedCalendar>> Share() &&;

 private:
  int Add(NamedCalendar named);

  Findings& findings_;
  std::vector<NamedCalendar> calendars_;
  std::map<std::vector<int>, std::optional<int>> joints_;
  std::map<std::pair<std::string, int>, int> supplies_;  // By resource and units.
  std::map<int, std::string> supply_names_;
  int64_t period_count_ = 0;
};

}  // namespace ballast
