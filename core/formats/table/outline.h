#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_findings.h"

namespace ballast::tables {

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
  Outline(const std::vector<const Row*>& rows, const Columns& columns, TableFindings& findings);

  const std::vector<const Row*>& work() const { return work_; }

  // The summaries and levels of effort. Links may name them.
  const std::vector<const Row*>& others() const { return others_; }

  RowType TypeOf(const Row* row) const;

  // The summary that it is under, or null.
  const Row* ParentOf(const Row* row) const;

  bool HasMembers(const Row* summary) const { return with_members_.contains(summary); }

 private:
  std::vector<const Row*> work_;
  std::vector<const Row*> others_;
  std::map<const Row*, RowType> types_;  // Of the others.
  std::map<const Row*, const Row*> parents_;
  std::set<const Row*> with_members_;
};

}  // namespace ballast::tables
