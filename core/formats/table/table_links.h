#pragma once

#include <optional>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/formats/table/columns.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/outline.h"
#include "core/formats/table/row_groups.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/table_findings.h"
#include "core/formats/table/time_style.h"

namespace ballast {

// All that a table's links are made from.
struct LinkSources {
  const Columns& columns;
  const Outline& outline;
  const std::vector<RowGroup>& groups;
  const TableCalendars& calendars;
  std::optional<RowsById> naming;  // What links call the rows, if that is not their ids.
  int max_links;
};

// Adds the links of the table's columns, of its arrows, and between each order's steps.
// `problem` has an activity for each group.
void AddTableLinks(LinkSources sources, TimeStyle& times, v1::Problem& problem,
                   TableFindings& findings);

}  // namespace ballast
