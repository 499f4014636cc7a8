#include "core/search/team/worker.h"

#include <utility>

#include "core/exact/tick_model.h"
#include "core/search/scoring/cover_search.h"

namespace ballast {

Worker::Worker(const SearchContext& context, int index)
    : context_(context), index_(index), random_(context.settings().seed, index) {}

Toolkit& Worker::In(std::span<const int> modes) {
  Toolkit& tools = tools_ ? *tools_ : tools_.emplace(context_);
  tools.SetModes(modes);
  return tools;
}

void Worker::DraftFromBest() {
  draft_ = {.modes = best_.plan.modes,
            .durations = In(best_.plan.modes).traits().PaddedDurations(0),
            .flow = best_.flow,
            .covers = best_.wanted_covers};
}

void Worker::Adopt(Draft draft) {
  Toolkit& tools = In(draft.modes);
  if (!draft.starts.empty()) {
    tools.chainer().Chain(std::exchange(draft.starts, {}), draft.durations, {}, random_,
                          draft.flow);
  }
  if (!Offer(draft.modes, draft.flow)) {
    std::optional<Flow> repaired = tools.rebuilder().Adopt(draft.flow, random_);
    if (!repaired || !Offer(draft.modes, *repaired)) return;
    draft.flow = *std::move(repaired);
    draft.durations.clear();
  }
  if (draft.durations.empty() || tools.problem().uses(kRelaxedInTimetables)) {
    draft.durations = tools.traits().PaddedDurations(0);
  }
  draft_ = std::move(draft);
}

Score Worker::Offer(const Candidate& candidate) {
  const double began = Now();
  const Score estimate = In(candidate.plan.modes).scorer().Screen(candidate.plan).value().score;
  Consider(candidate, estimate);
  offer_seconds_ = Now() - began;
  return estimate;
}

std::optional<Candidate> Worker::Offer(const std::vector<int>& modes, const Flow& flow) {
  if (last_offer_ && last_offer_->plan.modes == modes && last_offer_->flow == flow) {
    return last_offer_;
  }
  Candidate order{.flow = flow, .plan = {.modes = modes}};
  EdgesOf(In(modes).problem(), flow, order.plan.edges);
  return last_offer_ = OfferEdges(std::move(order));
}

std::optional<Candidate> Worker::Offer(const std::vector<int>& modes, const Timetable& timetable,
                                       const Chainer::Hints& hints) {
  Flow flow;
  In(modes).chainer().Chain(timetable.starts, timetable.durations, hints, random_, flow);
  return Offer(modes, flow);
}

std::optional<Candidate> Worker::OfferEdges(Candidate order) {
  const double began = Now();
  Toolkit& tools = In(order.plan.modes);
  std::vector<std::pair<Candidate, Score>> trials;
  for (CoverSearch covers(tools.traits().tuning().covers);;) {
    order.wanted_covers = covers.Covers(tools.problem());
    if (!order.CompleteEdges(tools.deriver())) break;
    const Score estimate = tools.scorer().Screen(order.plan).value().score;
    trials.emplace_back(order, estimate);
    if (!tools.traits().can_miss_lags() || !covers.Advance(estimate) || context_.deadline.Expired())
      break;
  }
  // The later trials are the likelier to be best, and then the others need no decision.
  std::optional<Candidate> chosen;
  BestScore chosen_estimate;
  for (; !trials.empty(); trials.pop_back()) {
    auto& [trial, estimate] = trials.back();
    Consider(trial, estimate);
    if (chosen_estimate.Offer(estimate)) chosen = std::move(trial);
  }
  offer_seconds_ = Now() - began;
  return chosen;
}

std::optional<Score> Worker::Consider(const Candidate& candidate, const Score& estimate) {
  if (has_best()) {
    const Tuning::Scoring& tuning = context_.criteria.tuning;
    Score hoped = estimate;
    hoped.value += best_score().value - best_estimate_.value;
    hoped.expected_misses += best_score().expected_misses - best_estimate_.expected_misses;
    if (++spared_decisions_ > tuning.estimates_between_near_misses) {
      hoped.value -= tuning.near_miss_in_spreads * context_.traits.typical_spread() *
                     context_.loss().time_value();
      hoped.expected_misses -= tuning.near_miss_in_misses;
    }
    if (!best_score_.IsBeatenBy(hoped)) return std::nullopt;
    spared_decisions_ = 0;
  }
  const Score score = In(candidate.plan.modes).scorer().Decide(candidate.plan);
  if (best_score_.Offer(score)) {
    best_ = candidate;
    best_estimate_ = estimate;
    context_.reporter.Offer(candidate.plan, score);
  }
  return score;
}

void Worker::LearnFrom(const Worker& other) {
  if (!other.has_best() || !best_score_.Offer(other.best_score())) return;
  best_ = other.best_;
  best_estimate_ = other.best_estimate_;
}

}  // namespace ballast
