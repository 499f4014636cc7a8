#include "core/search/recipe.h"

#include <algorithm>
#include <cmath>

namespace ballast {
namespace {

using enum Stage::Method;

constexpr double kSmallProblem = 30;  // Activities.
constexpr double kSqueezeDecisions = 4500;

// The unit of a stage's steps. Annealing saturates at a length that grows with the square of the
// size.
double StepUnit(const Structure& structure) {
  const double count = structure.problem().activity_count();
  return count * count / kSmallProblem;
}

// Sweeps do not see maximum lags, so they serve only if their results seldom need repair.
bool IsLoose(const Structure& structure) { return structure.tied_share() < 0.3; }

// Lists pack large resources well, but on unary ones sweeps do far better.
bool IsShop(const Structure& structure) { return structure.unary_share() > 0.7; }

std::vector<Stage> ExploringTied(const Structure& structure) {
  const double unit = StepUnit(structure);
  const Stage lists{kLists, 8 * unit, 0.15};
  if (!structure.problem().has_uncertainty()) {
    return {lists, {kTimetables, 100 * unit, 0.9}, {kSqueeze, kSqueezeDecisions, 1}};
  }
  // Steps on plans are dear, and on a large problem too few to rebuild much.
  const double smallness = std::min(1.0, kSmallProblem / structure.problem().activity_count());
  return {lists,
          {kTimetables, 25 * unit, 0.4},
          {kPlans, 50 * smallness * unit, 1, std::sqrt(smallness)}};
}

std::vector<Stage> ExploringLoose(const Structure& structure) {
  const double unit = StepUnit(structure);
  const bool uncertain = structure.problem().has_uncertainty();
  Stage lists = uncertain ? Stage{kLists, 20 * unit, 0.25} : Stage{kLists, 100 * unit, 0.9};
  Stage flows{kFlows, 40 * unit, 0.97, 0.25};
  if (IsShop(structure)) {
    lists = {kLists, 0.1 * unit, 0.05};
    flows.heat = 1;
  }
  // Without lags to mind, the sweeps leave little to do.
  Stage finish{uncertain ? kPlans : kTimetables, 2 * unit, uncertain ? 1 : 0.7, 0.2};
  if (!structure.is_unconstrained()) {
    flows.share = 0.5;
    finish.steps = 30 * unit;
    finish.heat = 0.7;
  }
  if (uncertain) return {lists, flows, finish};
  return {lists, flows, finish, {kSqueeze, kSqueezeDecisions, 1}};
}

}  // namespace

std::vector<Stage> ExploringStages(const Structure& structure) {
  return IsLoose(structure) ? ExploringLoose(structure) : ExploringTied(structure);
}

std::vector<Stage> RefiningStages(const Structure& structure) {
  const double unit = StepUnit(structure);
  const Stage finish{structure.problem().has_uncertainty() ? kPlans : kTimetables, 30 * unit, 1,
                     structure.is_unconstrained() ? 0.2 : 0.5};
  if (!IsLoose(structure) || structure.contenders().empty()) return {finish};
  return {{kFlows, 40 * unit, 0.5, 0.3}, finish};
}

}  // namespace ballast
