#include "core/search/scoring/change_penalty.h"

#include <algorithm>

#include "core/plan/timetable.h"

namespace ballast {
namespace {

constexpr double kMostSurcharge = 0.0015;
constexpr double kChangesAtHalf = 8;

}  // namespace

ChangePenalty::ChangePenalty(const Problem& problem, const Plan& plan)
    : earlier_(Execute(problem, plan, /*padding=*/0)),
      modes_(plan.modes),
      tolerance_(2 * problem.tolerance()) {}

double ChangePenalty::Surcharge(const Plan& plan) const {
  auto changes = static_cast<double>(std::ranges::count_if(plan.edges, [&](const Edge& edge) {
    return earlier_.time(edge.from()) - tolerance_ > earlier_.starts[edge.successor];
  }));
  for (size_t i = 0; i < modes_.size(); ++i) changes += plan.modes[i] != modes_[i] ? 1 : 0;
  return kMostSurcharge * changes / (changes + kChangesAtHalf);
}

}  // namespace ballast
