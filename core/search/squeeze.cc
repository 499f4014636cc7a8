#include "core/search/squeeze.h"

#include <cmath>

#include "core/proof/subproblem.h"
#include "core/proof/timetable_search.h"

namespace ballast {
namespace {

constexpr double kLeastGain = 1e-6;  // As a share of the makespan.

}  // namespace

Feasibility FindShorterTimetable(const Problem& problem, double makespan,
                                 const ProofBudget& budget) {
  TickModel model(problem, WholeProblem(problem), problem.planning_durations());
  const double limit = makespan * (1 - kLeastGain) - 2 * problem.tolerance();
  const auto last_tick = static_cast<Ticks>(std::floor(limit / model.tick));
  for (int i = 0; i < model.activity_count(); ++i) {
    model.arcs.push_back({i, model.origin(), model.lengths[i] - last_tick, TickModel::kNoLag});
  }
  return SearchTimetable(model, budget).feasibility;
}

}  // namespace ballast
