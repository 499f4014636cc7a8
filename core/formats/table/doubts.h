#pragma once

#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/formats/table/columns.h"
#include "core/formats/table/judge/table_cells.h"
#include "core/formats/table/row_groups.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/table_findings.h"
#include "core/formats/table/time_style.h"

// Warnings about a table that has been read without an error, but perhaps not as it was meant.

namespace ballast {

// For a table that names no distribution.
void WarnOfAssumedShape(const v1::Problem& problem, TableFindings& findings);

// Of dates that a spreadsheet has saved as numbers.
void WarnOfSpreadsheetDates(const Columns& columns, const TableCells& cells, const TimeStyle& times,
                            TableFindings& findings);

// The two may be the same work.
void WarnOfSetUpsWithChangeovers(const Columns& columns, const TableSettings& settings,
                                 TableFindings& findings);

// Of a first or last row that may be the whole project, under any name. `problem` has an activity
// for each group.
void WarnOfHiddenTotals(const std::vector<RowGroup>& groups, const Columns& columns,
                        const v1::Problem& problem, TableFindings& findings);

}  // namespace ballast
