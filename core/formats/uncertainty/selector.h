#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"
#include "core/formats/uncertainty/side_table.h"

namespace ballast::planning {

// Finds the activities that a row's cell "Activities" means. It holds terms, divided by ";": an id,
// a pattern of ids with * and ?, or a pattern after "name:", "wbs:" or "code:TYPE=".
class Selector {
 public:
  // The problem outlives it, and keeps its activities.
  Selector(const v1::Problem& problem, Findings& findings);

  // The positions, as named, of those that have not finished. A pattern passes over milestones
  // unless it matches nothing else. Terms that match nothing at all get a warning.
  absl::StatusOr<std::vector<int>> Select(const SideTable& table, const CsvRow& row);

 private:
  // A comma divides only ids, since names and levels of the WBS often hold one.
  std::vector<std::string> TermsOf(const std::string& cell) const;

  std::vector<int> Matching(const std::string& term);

  const v1::Problem& problem_;
  Findings& findings_;
  std::unordered_map<std::string, int> positions_;  // By id.
  int64_t comparisons_ = 0;
  int unmatched_ = 0;
};

}  // namespace ballast::planning
