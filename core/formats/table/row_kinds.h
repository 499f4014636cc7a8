#pragma once

#include <vector>

#include "core/formats/table/columns.h"
#include "core/formats/table/rows.h"
#include "core/formats/table/table_findings.h"

namespace ballast {

// A table's rows by what they are. Totals and notes are left out.
struct SortedRows {
  std::vector<const CsvRow*> tasks;  // Summaries included.
  std::vector<CsvRow> above;         // Without the capacities.
  CsvRow capacities;                 // Empty if there is no such row.
  CsvRow units;                      // The same.
};

// The result points into `rows`.
SortedRows SortRows(const Rows& rows, const Columns& columns, TableFindings& findings);

// Whether the row's id or name has a word such as "total".
bool MentionsTotal(const CsvRow& row, const Columns& columns);

// The number in the row's column of single or middle durations, or 0.
double GuessDuration(const CsvRow& row, const Columns& columns);

// Whether two sums of a table's numbers are equal and positive, but for rounding.
bool IsSameSum(double a, double b);

}  // namespace ballast
