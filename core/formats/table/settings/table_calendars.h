#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/table_resources.h"
#include "core/formats/table/time_style.h"

namespace ballast::tables {

// The working time that a table's settings give: a standard calendar from those that name nobody,
// and one more for each name in brackets. That is a resource's, or one that rows choose.
class TableCalendars {
 public:
  // Reads the start date too, and tells `times` of both.
  TableCalendars(const TableSettings& settings, TimeStyle& times, TableFindings& findings);

  // The id of the calendar that a cell names, or of the standard one for an empty cell. The id is
  // empty if there is no such calendar.
  std::string IdFor(std::string_view name) const;

  // A day and a week of the calendar with this name, if it has a week of its own.
  std::optional<WorkingLengths> LengthsFor(std::string_view name) const;

  // Adds the calendars, and gives them to the resources and to the activities that need one.
  void AddTo(v1::Problem& problem, const TableResources& resources, TableFindings& findings) const;

 private:
  struct Stated {
    v1::Calendar calendar;
    std::string place;  // Of its first setting.
    std::optional<WorkingLengths> lengths;
  };

  absl::Status Read(Setting setting, TimeStyle& times);
  void ReadAll(const TableSettings& settings, Setting::Kind kind, TimeStyle& times,
               TableFindings& findings);
  static void ReadStart(const TableSettings& settings, TimeStyle& times, TableFindings& findings);
  const Stated* Find(std::string_view name) const;
  v1::Calendar WithStandard(const v1::Calendar& own) const;

  std::map<std::string, Stated> by_name_;  // By `ResourceKey`.
  int64_t size_ = 0;                       // The days off and breaks that have been read.
};

}  // namespace ballast::tables
