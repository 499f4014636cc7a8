#include "core/search/stages/exact_descent.h"

#include <cmath>

#include "core/exact/subproblem.h"
#include "core/exact/tick_model.h"
#include "core/exact/timetable_search.h"

namespace ballast {
namespace {

constexpr double kLeastGain = 1e-6;  // As a share of the makespan.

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

}  // namespace

bool DescendExactly(Worker& worker, int64_t decisions, const Deadline& deadline) {
  const SharedTraits traits = worker.best().traits;
  while (decisions > 0) {
    const double makespan = worker.best_score().makespan;
    const Feasibility found = FindShorterTimetable(traits->problem(), makespan,
                                                   {deadline, decisions, worker.random().Bits()});
    if (found.verdict != Feasibility::Verdict::kFeasible) {
      return found.verdict == Feasibility::Verdict::kInfeasible;
    }
    worker.Offer(traits, worker.Chain(traits, {found.starts, traits->PaddedDurations(0)}));
    if (worker.best_score().makespan >= makespan)
      break;  // Not worth it, or only seemingly shorter.
    decisions -= found.decisions + 1;
  }
  return false;
}

}  // namespace ballast
