#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/plan/search.h"
#include "core/risk/simulation/simulator.h"
#include "core/search/scoring/change_penalty.h"
#include "core/search/scoring/loss.h"
#include "core/search/scoring/score.h"
#include "core/search/scoring/search_scenarios.h"

namespace ballast {

// What every plan of a search is measured by. Immutable.
struct Criteria {
  Criteria(const Traits& traits, const SearchSettings& asked, const Deadline& deadline = {})
      : settings(asked),
        tuning(traits.tuning().scoring),
        loss(traits, asked.objective),
        scenarios(traits.problem(), asked, tuning, deadline) {}

  const SearchSettings& settings;
  Tuning::Scoring tuning;
  Loss loss;
  SearchScenarios scenarios;
  std::optional<ChangePenalty> change_penalty;
};

// Scores plans in the problem's present modes by simulation, at three levels of care.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class Scorer {
 public:
  struct Estimate {
    Score screened;  // On the first few steering scenarios. Its lag figures are low estimates.
    Score score;     // On all of them.
    std::span<const int> misses_by_lag;  // In those few. Valid until the next estimate.
  };

  // Both must outlive it.
  Scorer(const Problem& problem, const Criteria& criteria);

  // Call it when the activity's mode has changed.
  void FollowMode(int activity) {
    if (simulator_) simulator_->FollowMode(activity);
  }

  // Nothing if `is_promising` is given and turns down the screened score.
  std::optional<Estimate> Screen(const Plan& plan,
                                 const std::function<bool(const Score&)>& is_promising = {});

  // On the first few steering scenarios alone.
  Score QuickScore(const Plan& plan);

  // On the deciding scenarios.
  Score Decide(const Plan& plan);

  // The lag risk to stay under, so that the certificate's upper limit meets the target.
  double aim() const { return aim_; }

 private:
  Score Exact(const Plan& plan) const;
  Score Summarise(const Plan& plan, int scenario_count, MissCount misses) const;
  Score WithPenalties(const Plan& plan, Score score) const;

  const Problem& problem_;
  const Criteria& criteria_;
  const double epoch_;
  double aim_ = 0;
  std::optional<Simulator> simulator_;  // Only with uncertainty.
  std::vector<float> makespans_;
  std::vector<float> tardiness_;
  std::vector<int> misses_by_lag_;
};

}  // namespace ballast
