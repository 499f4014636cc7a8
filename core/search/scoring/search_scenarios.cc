#include "core/search/scoring/search_scenarios.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/random.h"
#include "core/risk/sampling/event_rows.h"

namespace ballast {
namespace {

// A problem with an activity for each mode, which has that mode's uncertainty and nothing else.
Problem WithEveryMode(const Problem& problem) {
  ProblemData data{.correlations = problem.data().correlations,
                   .risk_events = problem.data().risk_events};
  for (const Activity& activity : problem.data().activities) {
    for (size_t k = 0; k < std::max<size_t>(1, activity.modes.size()); ++k) {
      Activity& row = data.activities.emplace_back();
      row.duration = activity.modes.empty() ? activity.duration : activity.modes[k].duration;
      row.ranks = activity.ranks;
    }
  }
  const auto expand = [&](std::vector<int>& activities) {
    for (const int i : std::exchange(activities, {})) {
      const int end = problem.model().first_option(i + 1);
      for (int row = problem.model().first_option(i); row < end; ++row) activities.push_back(row);
    }
  };
  for (Correlation& group : data.correlations) expand(group.activities);
  for (RiskEvent& event : data.risk_events) expand(event.activities);
  return Problem(std::move(data));
}

}  // namespace

SearchScenarios::SearchScenarios(const Problem& stated, const SearchSettings& settings,
                                 const Tuning::Scoring& tuning) {
  if (!stated.model().has_uncertainty()) return;
  std::optional<Problem> expanded;
  const Problem& problem = stated.uses(kChoices) ? expanded.emplace(WithEveryMode(stated)) : stated;
  double risk = std::min(settings.risk, 1 - settings.risk);
  if (stated.has_missable_lags() && settings.lag_risk > 0) risk = std::min(risk, settings.lag_risk);
  const int rows = EventRows(problem).row_count();
  const double share = settings.may_dispatch ? tuning.share_of_draws_to_dispatch : 1;
  // More at a risk below 0.1, while the durations number at most `most_draws`.
  const auto block_count = [&](double usual, double most_draws) {
    const double wanted = usual * std::sqrt(std::max(1.0, 0.1 / risk));
    const double affordable =
        std::min(share * most_draws, settings.most_draws) / kScenariosInBlock / rows;
    return std::max(kScreeningBlocks, static_cast<int>(std::min({wanted, affordable, 1024.0})));
  };
  Random seeds(settings.seed, kScoringStream);
  steering_.emplace(problem, block_count(tuning.steering_blocks, tuning.most_steering_draws),
                    Scenarios::Sampling::kStratified, seeds.Bits());
  deciding_.emplace(problem, block_count(tuning.deciding_blocks, tuning.most_deciding_draws),
                    Scenarios::Sampling::kIndependent, seeds.Bits());
}

}  // namespace ballast
