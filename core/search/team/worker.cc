#include "core/search/team/worker.h"

#include <utility>

#include "core/search/scoring/cover_search.h"
#include "core/search/tuning.h"

namespace ballast {

Toolkit::Toolkit(const SearchContext& context, SharedTraits modes)
    : traits(std::move(modes)),
      chainer(*traits),
      rebuilder(*traits, context.deadline),
      deriver(traits->problem(), context.deadline),
      scorer(traits->problem(), context.yardstick) {}

Worker::Worker(const SearchContext& context, int index)
    : context_(context), index_(index), random_(context.settings().seed, index) {}

Toolkit& Worker::ToolsFor(const SharedTraits& traits) {
  if (tools_ && tools_->traits == traits) return *tools_;
  std::swap(tools_, spare_tools_);
  if (!tools_ || tools_->traits != traits) tools_ = std::make_unique<Toolkit>(context_, traits);
  return *tools_;
}

Flow Worker::Chain(const SharedTraits& traits, const Timetable& timetable,
                   const Chainer::Hints& hints) {
  Flow flow;
  ToolsFor(traits).chainer.Chain(timetable.starts, timetable.durations, hints, random_, flow);
  return flow;
}

Candidate Worker::CompleteDraft() {
  if (draft_.traits == best_.traits && draft_.flow == best_.flow) return best_;
  std::optional<Candidate> candidate = Offer(draft_.traits, draft_.flow);
  if (!candidate) return best_;
  return *std::move(candidate);
}

Score Worker::Offer(const Candidate& candidate) {
  const Score estimate = ToolsFor(candidate.traits).scorer.Screen(candidate.plan).value().score;
  Consider(candidate, estimate);
  return estimate;
}

std::optional<Candidate> Worker::Offer(const SharedTraits& traits, const Flow& flow) {
  if (last_offer_ && last_offer_->traits == traits && last_offer_->flow == flow) return last_offer_;
  Candidate order{traits, flow};
  EdgesOf(traits->problem(), flow, order.plan.edges);
  return last_offer_ = OfferEdges(std::move(order));
}

std::optional<Candidate> Worker::OfferEdges(Candidate order) {
  const double began = Now();
  Toolkit& tools = ToolsFor(order.traits);
  std::vector<std::pair<Candidate, Score>> trials;
  for (CoverSearch covers;;) {
    order.wanted_covers = covers.Covers(order.traits->problem());
    if (!order.CompleteEdges(tools.deriver)) break;
    const Score estimate = tools.scorer.Screen(order.plan).value().score;
    trials.emplace_back(order, estimate);
    if (!order.traits->can_miss_lags() || !covers.Advance(estimate) || context_.deadline.Expired())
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

std::optional<Candidate> Worker::OfferRepaired(const SharedTraits& traits, const Flow& flow) {
  if (std::optional<Candidate> candidate = Offer(traits, flow)) return candidate;
  const std::optional<Flow> repaired = ToolsFor(traits).rebuilder.Adopt(flow, random_);
  return repaired ? Offer(traits, *repaired) : std::nullopt;
}

std::optional<Score> Worker::Consider(const Candidate& candidate, const Score& estimate) {
  if (has_best()) {
    constexpr Tuning::Scoring kScoring = kTuning.scoring;
    Score hoped = estimate;
    hoped.value += best_score().value - best_estimate_.value;
    hoped.expected_misses += best_score().expected_misses - best_estimate_.expected_misses;
    if (++spared_decisions_ > kScoring.estimates_between_near_misses) {
      hoped.value -= kScoring.near_miss_in_spreads * context_.traits.typical_spread() *
                     context_.loss().time_value();
      hoped.expected_misses -= kScoring.near_miss_in_misses;
    }
    if (!best_score_.IsBeatenBy(hoped)) return std::nullopt;
    spared_decisions_ = 0;
  }
  const Score score = ToolsFor(candidate.traits).scorer.Decide(candidate.plan);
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
