#include "core/formats/table/totals.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/formats/table/row_kinds.h"
#include "core/temporal/components.h"

namespace ballast::tables {

void DoubtHiddenTotals(const std::vector<RowGroup>& groups, const Columns& columns,
                       const StatedSchedule& schedule, TableFindings& findings) {
  constexpr size_t kFewestRows = 3;
  if (groups.size() < kFewestRows || columns.Has(Role::kOrder)) return;
  std::vector<double> durations(schedule.rows.size());
  for (size_t i = 0; i < groups.size(); ++i)
    durations[i] = GuessDuration(*groups[i].rows[0], columns);
  std::vector<std::pair<int, int>> arcs;
  std::vector<bool> is_linked(durations.size());
  for (const Relation& relation : schedule.relations) {
    arcs.emplace_back(relation.predecessor, relation.successor);
    is_linked[relation.predecessor] = is_linked[relation.successor] = true;
  }
  // Each link is taken as finish-to-start with no lag.
  const Components order = FindComponents(static_cast<int>(durations.size()), arcs);
  std::ranges::sort(arcs, {}, [&](const auto& arc) { return order.of[arc.first]; });
  std::vector<double> finishes = durations;
  double longest_path = 0;
  for (const auto& [from, to] : arcs) {
    finishes[to] = std::max(finishes[to], finishes[from] + durations[to]);
    longest_path = std::max(longest_path, finishes[to]);
  }
  const double sum = std::accumulate(durations.begin(), durations.end(), 0.0);
  for (const size_t end : {size_t{0}, groups.size() - 1}) {
    const Row& row = *groups[end].rows[0];
    const double duration = durations[end];
    if (is_linked[end] || duration < std::max(longest_path, std::ranges::max(durations))) continue;
    const bool sums_others =
        !arcs.empty() && duration > longest_path && IsSameSum(duration, sum - duration);
    if (sums_others || MentionsTotal(row, columns))
      findings.Doubt(row, "it may be a total, or work", {"ignore", "work"});
  }
}

}  // namespace ballast::tables
