#pragma once

#include <map>
#include <set>
#include <string>

#include "client/report/plan_view.h"
#include "client/report/times.h"
#include "core/model/availability.h"
#include "core/model/calendar.h"

namespace ballast::report {

// Puts the parts of a result into a planner's words, for the terminal and the report alike. The
// text holds users' names as they are, so whoever shows it must escape it.
class Narrator : public PlanView {
 public:
  // `unit_scales` are as in `Annotations`.
  Narrator(const v1::Problem& problem, const v1::Result& result,
           std::map<std::string, int> unit_scales = {});

  const Times& times() const { return times_; }

  // The problem's calendars, by id.
  const std::map<std::string, Calendar>& calendars() const { return calendars_; }

  // Null if the resource's capacity does not vary.
  const Availability* FindAvailability(const std::string& resource) const;

  // The ids of the calendars that an activity works by: its own and its resources'.
  std::set<std::string> CalendarsOf(const std::string& activity) const;

  // When so much working time of the calendar with this id, if any, has passed after `time`.
  double After(double time, double work, const std::string& calendar) const;

  // "Float starts at most 4 hours after Pour finishes".
  std::string Describe(const v1::LagReference& lag) const;
  std::string Describe(const v1::Link& link) const;
  std::string Describe(const v1::Remedy& remedy) const;
  std::string Describe(const v1::Driver& driver) const;

  // A lag or a delay that counts the calendar with this id, if any: "16 working hours (Site)".
  std::string Length(double length, const std::string& calendar) const;

  // An amount of a resource, in the user's own units.
  std::string Units(const std::string& resource, double units) const;

  // A conflict or a warning as the service wrote it, and how to read the amounts in it that are not
  // in the user's own units.
  std::string WithUnitsExplained(const std::string& message) const;

  std::string ActivityName(const std::string& id) const;
  std::string ResourceName(const std::string& id) const;

  // "on Lathe 2" for a mode that is named after a resource, and otherwise "in mode fast".
  std::string InMode(const std::string& mode) const;

 private:
  std::string DescribeGap(const v1::Link& link, const std::string& gap) const;
  std::string DescribeMinLag(const v1::Link& link) const;
  std::string DescribeNewValue(const v1::LagReference& lag, double value) const;

  Times times_;
  std::map<std::string, Calendar> calendars_;
  std::map<std::string, Availability> availabilities_;  // By resource id.
  std::map<std::string, int> unit_scales_;
};

// "Pour (A1040)": real files repeat names, so a name comes with its id.
std::string NameWithId(const std::string& name, const std::string& id);

// "12 activities, 3 resources, 15 links".
std::string DescribeSize(const v1::Problem& problem);

}  // namespace ballast::report
