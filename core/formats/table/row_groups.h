#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_findings.h"

namespace ballast::tables {

// The rows of one activity.
struct RowGroup {
  std::string id;
  std::string name;
  std::string order;             // That it is a step of, in a table of operations.
  std::vector<const Row*> ways;  // The first row, and those with other choices of a machine.
  std::vector<const Row*> rows;  // Those, and any that only add a link.
};

// In a table of operations, each order's steps come together and in turn.
std::vector<RowGroup> GroupRows(const std::vector<const Row*>& rows, const Columns& columns,
                                TableFindings& findings);

// The number of a step such as "20" or "Op 20".
std::optional<double> StepNumber(std::string_view typed);

}  // namespace ballast::tables
