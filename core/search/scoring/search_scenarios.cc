#include "core/search/scoring/search_scenarios.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/risk/simulation/dispatch_table.h"

namespace ballast {

SearchScenarios::SearchScenarios(const Problem& stated, const SearchSettings& settings,
                                 const Tuning::Scoring& tuning, const Deadline& deadline) {
  if (!stated.model().has_uncertainty()) return;
  sampler_.emplace(stated, Random(settings.seed, kScoringStream).Bits(), DurationRows::kByOption);
  double risk = std::min(settings.risk, 1 - settings.risk);
  if (stated.can_miss() && settings.lag_risk > 0) risk = std::min(risk, settings.lag_risk);
  const int rows = sampler_->values_in_block() / kScenariosInBlock;
  const bool is_dispatched = settings.may_dispatch || stated.uses(kAvailability);
  const double share = is_dispatched ? tuning.share_of_draws_to_dispatch : 1;
  const bool is_hurried = is_dispatched && !stated.can_miss() &&
                          kScreeningBlocks * kScenariosInBlock * SecondsToDispatchByEvents(stated) >
                              tuning.share_to_dispatch_a_sample * deadline.SecondsLeft();
  // More at a risk below 0.1, while the durations number at most `most_draws`.
  const auto block_count = [&](double usual, double most_draws) {
    if (is_hurried) return 1;
    const double wanted = usual * std::sqrt(std::max(1.0, 0.1 / risk));
    const double affordable =
        std::min(share * most_draws, settings.most_draws) / kScenariosInBlock / rows;
    return std::max(kScreeningBlocks, static_cast<int>(std::min({wanted, affordable, 1024.0})));
  };
  Sampler sampler = *sampler_;
  steering_.emplace(sampler, block_count(tuning.steering_blocks, tuning.most_steering_draws),
                    Scenarios::Sampling::kStratified);
  deciding_.emplace(sampler, block_count(tuning.deciding_blocks, tuning.most_deciding_draws),
                    Scenarios::Sampling::kIndependent);
}

}  // namespace ballast
