#pragma once

#include <optional>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/plan/start_rules.h"
#include "core/search/block_scheduler.h"
#include "core/search/chainer.h"
#include "core/search/flow.h"
#include "core/search/rebuilder.h"
#include "core/search/repairer.h"
#include "core/search/reporter.h"
#include "core/search/scorer.h"
#include "core/search/structure.h"

namespace ballast {

// A plan together with the decisions that it came from.
struct Candidate {
  Flow flow;
  std::vector<Cover> wanted_covers;

  // These follow from the above.
  std::vector<Cover> covers;
  Plan plan;
};

// What the threads of one search share.
struct SearchContext {
  const Structure& structure;
  const SearchSettings& settings;
  const SearchScenarios& scenarios;
  Deadline deadline;
  Reporter& reporter;
};

// One thread's part in a search: its random choices, its scratch memory and its best plan.
class Worker {
 public:
  Worker(const SearchContext& context, int index);

  const SearchContext& context() const { return context_; }
  const Structure& structure() const { return context_.structure; }
  Random& random() { return random_; }
  Scorer& scorer() { return scorer_; }
  Rebuilder& rebuilder() { return rebuilder_; }

  Flow Chain(const Timetable& timetable);

  // A flow that keeps as many of `edges` as the lags allow under `durations`, and adds what the
  // resources need. Nothing if that fails.
  std::optional<Flow> Adopt(std::span<const Edge> edges, std::span<const double> durations);

  // Derives the candidate's plan. False if its flow cannot hold with the lags.
  bool Complete(Candidate& candidate);

  // Completes `flow` with the best of a few covers, and considers it as the best plan.
  std::optional<Candidate> Offer(const Flow& flow);

  // Considers the candidate that is loaded in the scorer. If its `estimate` looks better than the
  // best plan's, returns its score on the deciding scenarios.
  std::optional<Score> Consider(const Candidate& candidate, const Score& estimate);

  // Takes the other's best plan if it is better.
  void LearnFrom(const Worker& other);

  bool has_best() const { return best_score_.has_value(); }
  const Candidate& best() const { return best_; }
  const Score& best_score() const { return best_score_.value(); }

 private:
  const SearchContext& context_;
  Random random_;
  Chainer chainer_;
  Repairer repairer_;
  Rebuilder rebuilder_;
  RuleDeriver deriver_;
  Scorer scorer_;

  Candidate best_;
  BestScore best_score_;
  Score best_estimate_;
  int spared_decisions_ = 0;
};

}  // namespace ballast
