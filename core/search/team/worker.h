#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/plan/start_rules.h"
#include "core/search/flow/chainer.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/scoring/candidate.h"
#include "core/search/scoring/scorer.h"
#include "core/search/team/context.h"
#include "core/search/timetable/block_scheduler.h"
#include "core/search/traits.h"

namespace ballast {

// What one annealer hands on to the next: a flow that holds with the lags under these durations.
struct Draft {
  SharedTraits traits;
  Flow flow;
  std::vector<double> durations;
};

// The scratch memory for one choice of modes. No call leaves anything in it that a later one needs.
struct Toolkit {
  Toolkit(const SearchContext& context, SharedTraits modes);

  const SharedTraits traits;
  Chainer chainer;
  Rebuilder rebuilder;
  RuleDeriver deriver;
  Scorer scorer;
};

// One thread's part in a search: its random choices, its scratch memory and its best plan.
class Worker {
 public:
  Worker(const SearchContext& context, int index);

  int index() const { return index_; }
  const SearchContext& context() const { return context_; }
  Random& random() { return random_; }

  // Valid until tools for two other choices of modes have been asked for.
  Toolkit& ToolsFor(const SharedTraits& traits);

  Draft& draft() { return draft_; }
  void DraftFromBest() { draft_ = {best_.traits, best_.flow, best_.traits->PaddedDurations(0)}; }

  // The draft with good covers. It is the best plan itself if the draft came from that.
  Candidate CompleteDraft();

  Flow Chain(const SharedTraits& traits, const Timetable& timetable,
             const Chainer::Hints& hints = {});

  // Scores a complete candidate, and considers it as the best plan. Returns its estimate.
  Score Offer(const Candidate& candidate);

  // Each completes its order with the best of a few covers, and considers it as the best plan.
  // Nothing if the order cannot hold with the lags.
  std::optional<Candidate> Offer(const SharedTraits& traits, const Flow& flow);
  std::optional<Candidate> OfferEdges(Candidate order);

  // Offers `flow` or, if that cannot hold, as much of it as can.
  std::optional<Candidate> OfferRepaired(const SharedTraits& traits, const Flow& flow);

  // How long the last offer of an order took.
  double offer_seconds() const { return offer_seconds_; }

  // If the candidate's `estimate` looks better than the best plan's, decides between the two, and
  // returns its score on the deciding scenarios.
  std::optional<Score> Consider(const Candidate& candidate, const Score& estimate);

  // Takes the other's best plan if it is better.
  void LearnFrom(const Worker& other);

  bool has_best() const { return best_score_.has_value(); }
  const Candidate& best() const { return best_; }
  const Score& best_score() const { return best_score_.value(); }

 private:
  const SearchContext& context_;
  const int index_;
  Random random_;
  std::unique_ptr<Toolkit> tools_;
  std::unique_ptr<Toolkit> spare_tools_;

  Draft draft_;
  std::optional<Candidate> last_offer_;  // A stage often begins with it again.
  Candidate best_;
  BestScore best_score_;
  Score best_estimate_;
  int spared_decisions_ = 0;
  double offer_seconds_ = 0;
};

}  // namespace ballast
