#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace ballast::tables {

// Finds names by a pattern in which * is any text and ? one character, in any letter case.
//
// A name without those is looked up. A pattern is tried only on the names that hold its rarest run
// of three bytes, so that a table of patterns takes time in step with what it finds.
class NameIndex {
 public:
  // Call it for all names before `Find`, with positions that do not fall.
  void Add(std::string_view name, int position);

  // The positions, in order and each once. It adds the work that it did to `steps`.
  std::vector<int> Find(std::string_view pattern, int64_t& steps);

 private:
  using Entry = std::pair<const std::string, std::vector<int>>;

  const std::vector<const Entry*>& CandidatesFor(std::string_view pattern);

  absl::flat_hash_map<std::string, std::vector<int>> positions_;
  absl::flat_hash_map<std::string_view, std::vector<const Entry*>> by_run_;  // "" has them all.
};

}  // namespace ballast::tables
