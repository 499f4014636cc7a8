// Decides on the columns whose headers leave a doubt. Such a column is read where its header hints
// at a role and its cells bear that out. It is refused where it could move a date, and is otherwise
// left out.

#pragma once

#include <string>
#include <vector>

#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_cells.h"
#include "core/formats/sheet/table_findings.h"

namespace ballast::tables {

// A table whose columns are being judged.
struct OpenTable {
  // The columns that have no role.
  std::vector<int> Undecided() const;

  // Those of them that have cells, and whose headers hint at `role`.
  std::vector<int> Hinting(Role role) const;

  // Gives the column that role, and notes it unless its header says just that.
  void Read(int column, Role role);

  // An error at the header, which says what the column seems to hold and how to settle it.
  void Refuse(int column, const Phrase& holds, const std::vector<Role>& roles);

  // Finds the shapes and the points of estimates.
  void JudgeEstimates();

  // Says which columns are left out.
  void NoteTheRest();

  Columns& columns;
  const TableCells& cells;
  TableFindings& findings;
};

}  // namespace ballast::tables
