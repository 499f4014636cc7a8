#include "core/search/stages/exact_descent.h"

#include <cmath>

#include "core/exact/subproblem.h"
#include "core/exact/tick_model.h"
#include "core/exact/timetable_search.h"
#include "core/risk/rounding.h"

namespace ballast {
namespace {

constexpr double kLeastGain = 1e-6;  // As a share of the makespan.

Feasibility FindTimetableWithin(const Problem& problem, double limit, const ProofBudget& budget) {
  TickModel model(problem, WholeProblem(problem), problem.planning_durations());
  const auto last_tick = static_cast<Ticks>(std::floor(limit / model.tick));
  for (int i = 0; i < model.activity_count(); ++i) {
    model.arcs.push_back({i, model.origin(), model.lengths[i] - last_tick, TickModel::kNoLag});
  }
  return SearchTimetable(model, budget).feasibility;
}

}  // namespace

double DescendExactly(Worker& worker, int64_t decisions, const Deadline& deadline) {
  const Problem& problem = worker.context().traits.problem();
  while (decisions > 0) {
    const double makespan = worker.best_score().makespan;
    const double limit = makespan * (1 - kLeastGain) - 2 * problem.tolerance();
    const Feasibility found =
        FindTimetableWithin(problem, limit, {deadline, decisions, worker.random().Bits()});
    if (found.verdict == Feasibility::Verdict::kUnknown) break;
    if (found.verdict == Feasibility::Verdict::kInfeasible) {
      return HasWholeTimes(problem) ? std::ceil(limit) : limit;
    }
    worker.Offer(problem.Modes(),
                 Timetable{found.starts, worker.context().traits.PaddedDurations(0)});
    if (worker.best_score().makespan >= makespan)
      break;  // Not worth it, or only seemingly shorter.
    decisions -= found.decisions + 1;
  }
  return 0;
}

}  // namespace ballast
