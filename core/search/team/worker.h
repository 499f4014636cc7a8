#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/search/scoring/candidate.h"
#include "core/search/team/context.h"
#include "core/search/team/draft.h"
#include "core/search/team/toolkit.h"
#include "core/search/timetable/block_scheduler.h"

namespace ballast {

// One thread's part in a search: its random choices, its scratch memory and its best plan.
class Worker {
 public:
  Worker(const SearchContext& context, int index);

  int index() const { return index_; }
  const SearchContext& context() const { return context_; }
  Random& random() { return random_; }

  // The worker's one toolkit, put in these modes. Any call that takes modes or a plan may put it in
  // others.
  Toolkit& In(std::span<const int> modes);

  Draft& draft() { return draft_; }
  void DraftFromBest();
  // Offers `draft` or, if that cannot hold, as much of it as can, and makes that its own.
  void Adopt(Draft draft);

  // Scores a complete candidate, and considers it as the best plan. Returns its estimate.
  Score Offer(const Candidate& candidate);
  // Each completes its order with the best of a few covers, and considers it as the best plan.
  // Nothing if the order cannot hold with the lags.
  std::optional<Candidate> Offer(const std::vector<int>& modes, const Flow& flow);
  std::optional<Candidate> Offer(const std::vector<int>& modes, const Timetable& timetable,
                                 const Chainer::Hints& hints = {});
  std::optional<Candidate> OfferEdges(Candidate order);
  // How long the last offer took.
  double offer_seconds() const { return offer_seconds_; }

  // If the candidate's `estimate` looks better than the best plan's, decides between the two, and
  // returns its score on the deciding scenarios.
  std::optional<Score> Consider(const Candidate& candidate, const Score& estimate);
  // Takes the other's best plan if it is better.
  void LearnFrom(const Worker& other);

  bool has_best() const { return best_score_.has_value(); }
  const Candidate& best() const { return best_; }
  const Score& best_score() const { return best_score_.value(); }
  const Score& best_estimate() const { return best_estimate_; }  // On the steering scenarios.

 private:
  const SearchContext& context_;
  const int index_;
  Random random_;
  std::optional<Toolkit> tools_;  // Made by the thread that first needs them.

  Draft draft_;
  std::optional<Candidate> last_offer_;  // A stage often begins with it again.
  Candidate best_;
  BestScore best_score_;
  Score best_estimate_;
  int spared_decisions_ = 0;
  double offer_seconds_ = 0;
};

}  // namespace ballast
