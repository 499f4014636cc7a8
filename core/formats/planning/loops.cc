#include "core/formats/planning/loops.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/temporal/components.h"

namespace ballast::planning {

absl::StatusOr<std::vector<int>> OrderOf(const StatedSchedule& schedule,
                                         const std::vector<ToolTask>& tasks) {
  constexpr size_t kMostNamed = 12;
  std::vector<std::pair<int, int>> arcs;
  for (const Relation& relation : schedule.relations) {
    arcs.emplace_back(relation.predecessor, relation.successor);
  }
  const Components components = FindComponents(static_cast<int>(schedule.rows.size()), arcs);
  std::vector<int> next(schedule.rows.size(), kNoRow);  // On some loop.
  int row = kNoRow;
  for (const auto& [from, to] : arcs) {
    if (components.of[from] == components.of[to]) next[row = from] = to;
  }
  if (row == kNoRow) {
    std::vector<int> order;
    for (const std::vector<int>& members : components.members) order.push_back(members.front());
    return order;
  }
  for (size_t step = 0; step < next.size(); ++step) row = next[row];  // Now it is on the loop.
  std::vector<std::string> names;
  for (const int first = row; names.empty() || row != first; row = next[row]) {
    std::string name = tasks[row < std::ssize(tasks) ? row : schedule.rows[row].parent].Called();
    if (names.empty() || name != names.back()) names.push_back(std::move(name));
  }
  const size_t count = names.size();
  names.resize(std::min(count, kMostNamed));
  names.push_back(count > kMostNamed ? absl::StrCat(count - kMostNamed, " more") : names.front());
  return BadInput("the links form a loop: ", absl::StrJoin(names, " -> "));
}

}  // namespace ballast::planning
