#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/uncertainty/name_index.h"

namespace ballast::tables {

// Finds the activities that a cell "Activities" means. It holds terms, divided by ";": an id, a
// pattern of ids with * and ?, or a pattern after "name:", "wbs:" or "code:TYPE=".
class Selector {
 public:
  // The problem outlives it, and keeps its activities.
  explicit Selector(const v1::Problem& problem);

  // A comma divides only ids, since names and levels of the WBS often hold one.
  std::vector<std::string_view> TermsOf(std::string_view cell) const;

  // The positions of those that `term` matches, finished ones too. A pattern passes over milestones
  // unless it matches nothing else. Fails if the table's terms have taken too long.
  absl::StatusOr<std::vector<int>> Matching(std::string_view term);

  // For a term that matches nothing.
  std::string SuggestionFor(std::string_view term) const;

 private:
  NameIndex& IndexOf(const std::string& kind);

  const v1::Problem& problem_;
  absl::flat_hash_map<std::string_view, int> positions_;  // By id.
  std::map<std::string, NameIndex> indexes_;              // By the word before a term's colon.
  int64_t steps_ = 0;
};

}  // namespace ballast::tables
