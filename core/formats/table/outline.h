#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/formats/table/columns.h"
#include "core/formats/table/table_findings.h"

namespace ballast {

enum class RowType : uint8_t {
  kWork,
  kSummary,
  kEffort,  // A level of effort, which lasts as long as the work that it is linked to.
};

// The type that a planning tool's word, such as "Level of Effort", stands for.
std::optional<RowType> ParseRowType(std::string_view word);

// Tells a table's activities from the rows that only group or span them. Read as work, such a row
// would hold the project to the length that it had in the planning tool.
class Outline {
 public:
  // `rows` are the activities and the others, in order. The rows outlive it.
  Outline(const std::vector<const CsvRow*>& rows, const Columns& columns, TableFindings& findings);

  const std::vector<const CsvRow*>& work() const { return work_; }

  // The summaries and levels of effort. Links may name them.
  const std::vector<const CsvRow*>& others() const { return others_; }

  RowType TypeOf(const CsvRow* row) const;

  // The work under a summary. None if the table does not show what that is.
  std::span<const CsvRow* const> Under(const CsvRow* summary) const;

 private:
  struct Other {
    RowType type;
    size_t first = 0;  // Positions in `members_`.
    size_t end = 0;
  };

  void GatherMembers(const std::vector<const CsvRow*>& rows,
                     const std::vector<std::vector<int>>& children, TableFindings& findings);

  std::vector<const CsvRow*> work_;
  std::vector<const CsvRow*> others_;
  std::map<const CsvRow*, Other> by_row_;
  std::vector<const CsvRow*> members_;  // The work, with that of each summary together.
};

}  // namespace ballast
