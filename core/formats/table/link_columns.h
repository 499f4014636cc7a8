#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/time_style.h"

// The types and the lags of links, in their cells or in columns beside them.

namespace ballast::tables {

// A column of links, and those with their types and lags, or -1.
struct LinkColumn {
  Role role;
  int ids;
  int type = -1;
  int lag = -1;
  std::optional<v1::LinkType> usual_type;  // That its header names.
};

// The one type that a header such as "SS predecessors" names, if it does.
std::optional<v1::LinkType> TypeInHeader(std::string_view header);

// A column of types or lags belongs to the links whose header ends in the same number, or else to
// the nearest links on its left.
absl::StatusOr<std::vector<LinkColumn>> FindLinkColumns(const Columns& columns);

// Gives `links`, which are those of the row in `column`, the types and lags beside them: one for
// all, or a list with one for each. Returns whether there was no error.
bool ReadTypesAndLags(const Row& row, const LinkColumn& column, std::vector<CellLink>& links,
                      TableFindings& findings);

// Reads "+2", "-1 day" "1..4" or "50%" of `whole` into `link`. Returns whether its unit is an
// elapsed one.
absl::StatusOr<bool> ReadLag(std::string_view lag, std::string_view unit, double whole,
                             TimeStyle& times, v1::Link& link);

}  // namespace ballast::tables
