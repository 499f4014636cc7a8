#include "core/api/levelling_study.h"

#include <algorithm>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "core/api/id_index.h"
#include "core/report/plan_view.h"

namespace ballast {
namespace {

using Saving = v1::LevellingStudy::Saving;

constexpr double kShortestSolve = 0.05;  // Seconds.
constexpr double kAmpleSolve = 0.5;      // Seconds, unless the first solve took far longer.
constexpr size_t kMostBottlenecks = 3;
constexpr double kLeastCriticality = 0.01;

// A variant is not begun with less than this many times the time that it took to copy.
constexpr double kCopiesInASolve = 20;

// The positions of the resources that hold the work up, the worst first.
std::vector<int> Bottlenecks(const v1::Problem& problem, const v1::Result& result) {
  const IdIndex resources(problem.resources());
  const IdIndex activities(problem.activities());
  const auto criticality = [&](const std::string& id) {
    return id.empty() ? 1 : result.activities(activities[id]).criticality();
  };
  std::vector<double> weights(problem.resources_size());
  const v1::Plan& plan = result.plan();
  for (const v1::StartRule& rule : plan.start_rules()) {
    const double weight = std::min(criticality(rule.activity()), criticality(rule.reference()));
    if (!rule.resource().empty() && weight >= kLeastCriticality)
      weights[resources[rule.resource()]] += weight;
  }
  // No rule says who waits for a resource that the executor minds, and criticality is not lateness.
  const bool goes_by_load = !plan.priorities().empty() || !plan.turns().empty() ||
                            result.options().objective() == v1::OBJECTIVE_TARDINESS;
  std::vector<int> positions;
  for (int r = 0; r < problem.resources_size(); ++r) {
    if (goes_by_load && !problem.resources(r).consumable())
      weights[r] = result.resources(r).utilisation();
    if (weights[r] > 0) positions.push_back(r);
  }
  std::ranges::stable_sort(positions, std::greater(), [&](int r) { return weights[r]; });
  positions.resize(std::min(positions.size(), kMostBottlenecks));
  return positions;
}

void AddUnits(int64_t units, v1::Resource& resource) {
  const auto raised = [&](int capacity) {
    return static_cast<int>(std::min<int64_t>(capacity + units, std::numeric_limits<int>::max()));
  };
  resource.set_capacity(raised(resource.capacity()));
  for (v1::Resource::Availability& entry : *resource.mutable_availability())
    entry.set_capacity(entry.capacity() > 0 ? raised(entry.capacity()) : 0);
}

// Calendars and times of absence stay, since more units would not work in them either.
void LiftLimits(v1::Problem& problem) {
  constexpr int kPlenty = 1'000'000'000;
  for (v1::Resource& resource : *problem.mutable_resources()) {
    if (resource.consumable()) continue;
    resource.clear_changeovers();
    resource.clear_default_changeover();
    resource.clear_set_up_for();
    resource.clear_set_up_at();
    AddUnits(kPlenty, resource);
  }
}

Saving SavingOf(const v1::Result& result, const v1::Result& variant) {
  Saving saving;
  saving.set_makespan(
      std::max(0.0, report::EstimatedFinish(result) - report::EstimatedFinish(variant)));
  if (result.has_expected_tardiness())
    saving.set_tardiness(std::max(0.0, result.expected_tardiness() - variant.expected_tardiness()));
  return saving;
}

}  // namespace

v1::LevellingStudy StudyLevelling(const v1::Problem& problem, const v1::Result& result,
                                  const BriefSolver& solve, double seconds_so_far,
                                  const Deadline& deadline) {
  v1::LevellingStudy study;
  const std::vector<int> bottlenecks = Bottlenecks(problem, result);
  if (bottlenecks.empty()) {
    *study.mutable_cost() = SavingOf(result, result);
    return study;
  }
  auto solves_left = static_cast<double>(bottlenecks.size() + 1);
  double least_seconds = kShortestSolve;
  const auto measure = [&](const auto& change) -> std::optional<Saving> {
    const double share = std::min(deadline.SecondsLeft() / solves_left--,
                                  std::max(kAmpleSolve, kLevellingShare * seconds_so_far));
    if (deadline.Cancelled() || deadline.SecondsLeft() < least_seconds) return std::nullopt;
    const double began = Now();
    v1::Problem variant = problem;
    change(variant);
    least_seconds = std::max(least_seconds, kCopiesInASolve * (Now() - began));
    if (deadline.SecondsLeft() < least_seconds) return std::nullopt;
    const v1::Result found = solve(variant, std::max(share, least_seconds));
    if (found.outcome() != v1::OUTCOME_PLAN_FOUND || deadline.Cancelled()) return std::nullopt;
    return SavingOf(result, found);
  };

  if (const std::optional<Saving> cost = measure(LiftLimits)) *study.mutable_cost() = *cost;
  for (const int r : bottlenecks) {
    const v1::Resource& resource = problem.resources(r);
    v1::LevellingStudy::Bottleneck& bottleneck = *study.add_bottlenecks();
    bottleneck.set_resource(resource.id());
    if (!resource.changeovers().empty() || resource.default_changeover() > 0) continue;
    std::optional<Saving> saving = measure([&](v1::Problem& variant) {
      AddUnits(std::max(1, resource.unit_scale()), *variant.mutable_resources(r));
    });
    if (!saving) continue;
    if (study.has_cost())
      saving->set_makespan(std::min(saving->makespan(), study.cost().makespan()));
    *bottleneck.mutable_one_more_unit() = *saving;
  }
  return study;
}

}  // namespace ballast
