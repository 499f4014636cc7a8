#pragma once

#include <map>
#include <set>
#include <string>

#include "core/model/calendar.h"
#include "core/report/plan_view.h"
#include "core/report/times.h"

namespace ballast::report {

// Puts the parts of a result into a planner's words, for the terminal and the report alike. The
// text holds users' names as they are, so whoever shows it must escape it.
class Narrator : public PlanView {
 public:
  Narrator(const v1::Problem& problem, const v1::Result& result);

  const Times& times() const { return times_; }

  // The problem's calendars, by id.
  const std::map<std::string, Calendar>& calendars() const { return calendars_; }

  // The ids of the calendars that an activity works by: its own and its resources'.
  std::set<std::string> CalendarsOf(const std::string& activity) const;

  std::string Describe(const v1::Driver& driver) const;

  // A lag or a delay that counts the calendar with this id, if any: "16 working hours (Site)".
  std::string Length(double length, const std::string& calendar) const;

  // An amount of a resource, in the user's own units.
  std::string Units(const std::string& resource, double units) const;

  std::string ActivityName(const std::string& id) const;
  std::string ResourceName(const std::string& id) const;

  // "on Lathe 2" if its machine tells the mode from the activity's others, or else "in mode fast".
  std::string InMode(const std::string& activity, const std::string& mode) const;

 private:
  Times times_;
  std::map<std::string, Calendar> calendars_;
};

// "Pour (A1040)": real files repeat names, so a name comes with its id.
std::string NameWithId(const std::string& name, const std::string& id);

// "12 activities, 3 resources, 15 links".
std::string DescribeSize(const v1::Problem& problem);

}  // namespace ballast::report
