#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formats/table/columns.h"
#include "core/formats/table/judge/table_cells.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/table_findings.h"
#include "core/formats/table/table_resources.h"

// Decides on the columns whose headers leave a doubt. Such a column is read where its header hints
// at a role and its cells bear that out. It is refused where its cells alone show that the plan
// would be wrong without it. Any other is ignored, with a warning if it could matter.

namespace ballast {

// A table whose columns are being judged.
struct OpenTable {
  // The columns that have neither a role nor a capacity.
  std::vector<int> Undecided() const;

  // Those of them that have cells, and whose headers hint at `role`.
  std::vector<int> Hinting(Role role) const;

  // Gives the column that role, and notes it unless its header says just that.
  void Read(int column, Role role);

  // An error at the header, which says what the column seems to hold and how to settle it.
  void Refuse(int column, const std::string& holds, const std::vector<Role>& roles);

  Columns& columns;
  const TableCells& cells;
  const TableSettings& settings;
  const TableCalendars& calendars;
  const TableResources& resources;
  const TimeStyle& times;
  TableFindings& findings;
};

// Settles every column. Returns what links call the rows, if that is not their ids.
std::optional<RowsById> JudgeColumns(OpenTable table);

// The parts of that, in its order.

// Finds the order, the step and the machine of a table with a row for each operation.
void JudgeShop(OpenTable& table);

// Finds columns of links, and the column by which they name rows.
std::optional<RowsById> JudgeLinks(OpenTable& table);

// Finds the ends of three-point estimates, and the dates that a critical-path sheet has computed.
void JudgeTimes(OpenTable& table);

}  // namespace ballast
