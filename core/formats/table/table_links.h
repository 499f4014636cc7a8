#pragma once

#include <optional>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/formats/schedule/schedule.h"
#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/outline.h"
#include "core/formats/table/row_groups.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/time_style.h"

namespace ballast::tables {

// All that a table's links are made from.
struct LinkSources {
  const Columns& columns;
  const Outline& outline;
  const std::vector<RowGroup>& groups;
  const TableCalendars& calendars;
  std::optional<RowsById> naming;  // What links call the rows, if that is not their ids.
  std::string plus;                // What "+" means between two ids: "lag", "and", or not known.
  int max_links;
};

// Adds the links of the table's columns, of its arrows, and between each order's steps. The rows of
// `schedule` are the groups, and then the outline's other rows.
void AddTableLinks(LinkSources sources, TimeStyle& times, StatedSchedule& schedule,
                   TableFindings& findings);

}  // namespace ballast::tables
