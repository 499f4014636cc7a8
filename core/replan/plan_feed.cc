#include "core/replan/plan_feed.h"

#include <algorithm>
#include <utility>

#include "core/base/deadline.h"
#include "core/model/problem_in_modes.h"
#include "core/plan/order.h"

namespace ballast {
namespace {

constexpr double kShortestPause = 0.2;

// A pause is at least this many times as long as it took to pass the last plan on.
constexpr double kPauseOverCost = 50;

// The first plan's cost is not yet known, so a large one waits this long for each edge and rule.
constexpr double kFirstPauseForEachPart = 2e-5;

}  // namespace

PlanFeed::PlanFeed(const Problem& problem, PlanListener listener, double start)
    : problem_(problem), listener_(std::move(listener)), start_(start) {}

void PlanFeed::Observe(double time, const Plan* improved_plan) {
  if (!listener_) return;
  if (improved_plan != nullptr) unsent_ = *improved_plan;
  if (!unsent_) return;
  const auto parts = static_cast<double>(unsent_->edges.size() + unsent_->rules.size());
  if (time < next_time_.value_or(start_ + kFirstPauseForEachPart * parts - kShortestPause)) return;

  const double began = Now();
  unsent_->edges =
      WithoutRedundantEdges(*ProblemInModes(problem_, unsent_->modes), std::move(unsent_->edges));
  listener_(*unsent_);
  unsent_.reset();
  next_time_ = time + std::max(kShortestPause, kPauseOverCost * (Now() - began));
}

}  // namespace ballast
