#include "core/solver/memory.h"

#include <algorithm>
#include <utility>

#include "core/risk/effort.h"
#include "core/risk/sampling/block.h"
#include "core/risk/sampling/event_rows.h"
#include "core/risk/sampling/score_mixes.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

// Bytes for each part of a problem, as measured. They include the parts of a plan that it brings.
struct Weights {
  double fixed;
  double activity;  // Or mode.
  double lag;
  double demand;
  double event;
  double tie;  // An activity of a risk event or a correlation.
};

// The request, the problem and the result in all their forms; and one thread's tools and plans.
constexpr Weights kJob = {
    .fixed = 16e6, .activity = 3000, .lag = 1200, .demand = 900, .event = 1600, .tie = 400};
constexpr Weights kThread = {
    .fixed = 4e6, .activity = 3000, .lag = 500, .demand = 700, .event = 100, .tie = 50};

constexpr double kBytesInARow = sizeof(float) * kScenariosInBlock;

// The table that turns scores into one distribution's durations.
constexpr double kBytesInATable = 1100;

// No sample is larger with no cap at all, and none smaller with a lower one.
constexpr double kHighestCap = 1 << 24;
constexpr double kLowestCap = 1 << 14;

class MemoryModel {
 public:
  explicit MemoryModel(const Problem& problem) : problem_(problem) {
    const ProblemData& data = problem.data();
    for (const Activity& activity : data.activities) {
      activities_ += std::max<double>(1, std::ssize(activity.modes));
      demands_ += static_cast<double>(activity.demands.size());
    }
    for (const RiskEvent& event : data.risk_events)
      ties_ += static_cast<double>(event.activities.size());
    for (const Correlation& group : data.correlations)
      ties_ += static_cast<double>(group.activities.size());
    if (!problem.model().has_uncertainty()) return;
    rows_ = activities_ + EventRows(problem).row_count() - problem.activity_count();
    sampler_bytes_ = kBytesInATable * rows_ + kBytesInARow * MixScores(problem).shared_count;
  }

  double Total(const SolverSettings& settings) const {
    return Weigh(kJob) + sampler_bytes_ + settings.search.threads * ForEachThread(settings) +
           ForScenarios(settings);
  }

  double ForEachThread(const SolverSettings& settings) const {
    // With choices it has a copy of the problem. To learn a dispatch it draws for itself.
    return (problem_.uses(kChoices) ? 1.5 : 1) * Weigh(kThread) +
           (settings.search.may_dispatch ? sampler_bytes_ + 3 * kBytesInARow * rows_ : 0);
  }

  // The search's are freed before the assessment's are drawn.
  double ForScenarios(const SolverSettings& settings) const {
    if (rows_ == 0) return 0;
    const SearchSettings& search = settings.search;
    const Tuning::Scoring& scoring = settings.tuning.scoring;
    const auto sample_bytes = [&](double most_draws) {
      return std::max(kScreeningBlocks * kBytesInARow * rows_,
                      sizeof(float) * std::min(most_draws, search.most_draws));
    };
    const Effort effort = PlanEffort(
        problem_, /*size=*/{},
        {.risk = search.risk, .lag_risk_target = search.lag_risk, .most_draws = search.most_draws});
    return std::max(effort.bytes, sample_bytes(scoring.most_steering_draws) +
                                      sample_bytes(scoring.most_deciding_draws));
  }

 private:
  double Weigh(const Weights& weights) const {
    return weights.fixed + weights.activity * activities_ +
           weights.lag * static_cast<double>(problem_.lags().size()) + weights.demand * demands_ +
           weights.event * static_cast<double>(problem_.data().risk_events.size()) +
           weights.tie * ties_;
  }

  const Problem& problem_;
  double activities_ = 0;
  double demands_ = 0;
  double ties_ = 0;
  double rows_ = 0;  // In a block of scenarios.
  double sampler_bytes_ = 0;
};

}  // namespace

double BytesToSolve(const Problem& problem, const SolverSettings& settings) {
  return MemoryModel(problem).Total(settings);
}

SolverSettings FittedToMemory(const Problem& problem, SolverSettings settings, double bytes) {
  const MemoryModel model(problem);
  if (model.Total(settings) <= bytes) return settings;
  SearchSettings& search = settings.search;
  const int threads = std::exchange(search.threads, 1);
  search.most_draws = kLowestCap;
  const double spare = bytes - model.Total(settings);
  if (spare < 0) return settings;

  // Further threads may take half of what is spare, and scenarios have the rest.
  search.threads +=
      static_cast<int>(std::min(threads - 1.0, spare / 2 / model.ForEachThread(settings)));
  search.most_draws = kHighestCap;
  while (search.most_draws > kLowestCap && model.Total(settings) > bytes) search.most_draws /= 2;
  // What they leave goes to threads after all.
  const double more = (bytes - model.Total(settings)) / model.ForEachThread(settings);
  search.threads = static_cast<int>(std::min<double>(threads, search.threads + more));
  return settings;
}

}  // namespace ballast
