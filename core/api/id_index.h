#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace ballast {

// Finds the position of an activity, resource or link from its id. It keeps views of the ids.
class IdIndex {
 public:
  template <typename Items>
  explicit IdIndex(const Items& items) {
    positions_.reserve(items.size());
    for (int i = 0; i < items.size(); ++i) positions_.emplace(items[i].id(), i);
  }

  template <typename Item>
  explicit IdIndex(const std::vector<Item>& items) {
    positions_.reserve(items.size());
    for (int i = 0; i < std::ssize(items); ++i) positions_.emplace(items[i].id, i);
  }

  // The first position that has this id.
  std::optional<int> Find(const std::string& id) const {
    const auto found = positions_.find(id);
    return found == positions_.end() ? std::nullopt : std::optional(found->second);
  }

  // The position of an id that is known to be there.
  int operator[](const std::string& id) const { return positions_.at(id); }

 private:
  absl::flat_hash_map<std::string_view, int> positions_;
};

}  // namespace ballast
