#pragma once

#include <vector>

#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/grid.h"
#include "core/formats/sheet/table_findings.h"

namespace ballast::tables {

// A table's rows by what they are. Totals and notes are left out.
struct SortedRows {
  std::vector<const Row*> tasks;  // Summaries included.
  std::vector<Row> above;         // Without the capacities.
  Row capacities;                 // Empty if there is no such row.
  Row units;                      // The same.
};

// The result points into `rows`.
SortedRows SortRows(const Grid& rows, const Columns& columns, TableFindings& findings);

// Whether the row's id or name has a word such as "total".
bool MentionsTotal(const Row& row, const Columns& columns);

// The number in the row's column of single or middle durations, or 0.
double GuessDuration(const Row& row, const Columns& columns);

// Whether two sums of a table's numbers are equal and positive, but for rounding.
bool IsSameSum(double a, double b);

}  // namespace ballast::tables
