#include "core/search/scoring/search_scenarios.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/random.h"
#include "core/risk/sampling/event_rows.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

// A problem with an activity for each mode, which has that mode's uncertainty and nothing else.
// `first_rows` ends with their count.
Problem WithEveryMode(const Problem& problem, const std::vector<int>& first_rows) {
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
      for (int row = first_rows[i]; row < first_rows[i + 1]; ++row) activities.push_back(row);
    }
  };
  for (Correlation& group : data.correlations) expand(group.activities);
  for (RiskEvent& event : data.risk_events) expand(event.activities);
  return Problem(std::move(data));
}

}  // namespace

SearchScenarios::SearchScenarios(const Problem& problem, const SearchSettings& settings)
    : first_rows_(1) {
  for (const Activity& activity : problem.data().activities) {
    first_rows_.push_back(first_rows_.back() + std::max<int>(1, std::ssize(activity.modes)));
  }
  if (problem.uses(kChoices)) {
    Draw(WithEveryMode(problem, first_rows_), settings, problem.has_missable_lags());
  } else {
    Draw(problem, settings, problem.has_missable_lags());
  }
}

void SearchScenarios::Draw(const Problem& problem, const SearchSettings& settings,
                           bool has_missable_lags) {
  if (!problem.has_uncertainty()) return;
  constexpr Tuning::Scoring kScoring = kTuning.scoring;
  double risk = std::min(settings.risk, 1 - settings.risk);
  if (has_missable_lags && settings.lag_risk > 0) risk = std::min(risk, settings.lag_risk);
  const int rows = EventRows(problem).row_count();
  const double share = settings.may_dispatch ? kScoring.share_of_draws_to_dispatch : 1;
  // More at a risk below 0.1, while the durations number at most `most_draws`.
  const auto block_count = [&](double usual, double most_draws) {
    const double wanted = usual * std::sqrt(std::max(1.0, 0.1 / risk));
    const double affordable =
        std::min(share * most_draws, settings.most_draws) / kScenariosInBlock / rows;
    return std::max(kScoring.screening_blocks,
                    static_cast<int>(std::min({wanted, affordable, 1024.0})));
  };
  Random seeds(settings.seed, kScoringStream);
  steering_.emplace(problem, block_count(kScoring.steering_blocks, kScoring.most_steering_draws),
                    Scenarios::Sampling::kStratified, seeds.Bits());
  deciding_.emplace(problem, block_count(kScoring.deciding_blocks, kScoring.most_deciding_draws),
                    Scenarios::Sampling::kIndependent, seeds.Bits());
}

std::vector<int> SearchScenarios::RowsFor(const Problem& problem) const {
  std::vector<int> rows(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i)
    rows[i] = first_rows_[i] + problem.activity(i).mode;
  return rows;
}

}  // namespace ballast
