#include "core/search/scoring/change_penalty.h"

#include <algorithm>

#include "core/search/tuning.h"

namespace ballast {

ChangePenalty::ChangePenalty(const Problem& problem, const Plan& plan)
    : earlier_(Execute(problem, plan, problem.planning_durations())),
      modes_(plan.modes),
      tolerance_(2 * problem.tolerance()) {}

double ChangePenalty::Surcharge(const Plan& plan) const {
  auto changes = static_cast<double>(std::ranges::count_if(plan.edges, [&](const Edge& edge) {
    return earlier_.time(edge.from()) - tolerance_ > earlier_.starts[edge.successor];
  }));
  for (size_t i = 0; i < modes_.size(); ++i) changes += plan.modes[i] != modes_[i] ? 1 : 0;
  return kTuning.scoring.most_change_surcharge * changes /
         (changes + kTuning.scoring.changes_at_half_surcharge);
}

}  // namespace ballast
