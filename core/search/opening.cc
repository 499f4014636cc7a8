#include "core/search/opening.h"

#include <vector>

#include "core/search/dispatch/dispatch_search.h"
#include "core/search/recipe.h"

namespace ballast {
namespace {

// Returns whether the best plan then meets the lag-risk target.
bool OfferPadded(const FirstPlan& first, Worker& worker) {
  const Traits& traits = worker.context().traits;
  const std::vector<int>& modes = traits.problem().Modes();
  const Deadline& deadline = worker.context().deadline;
  const Blocks blocks =
      PadBlocks(traits, first.blocks, traits.tuning().rounds.first_padding, worker.random(),
                deadline.Share(traits.tuning().rounds.padding_share));
  BlockScheduler scheduler = blocks.Scheduler(traits);
  std::vector<double> starts = UrgenciesOf(traits, blocks, scheduler);
  if (scheduler.Schedule(starts).lateness > 0) return false;
  const Timetable timetable = scheduler.TimetableOf(starts);
  if (blocks.groups.size() > 1) {
    worker.Offer(modes, timetable, {.by_component = true});
  }
  if (!deadline.Expired()) worker.Offer(modes, timetable);
  return worker.has_best() && worker.best_score().meets_target;
}

void OfferOrders(const FirstPlan& first, Worker& worker) {
  const Candidate& candidate = first.candidate.value();
  if (!first.is_inherited && worker.context().traits.can_miss_lags() &&
      OfferPadded(first, worker)) {
    return;
  }
  // For an inherited plan, this drops any waits that are no longer needed.
  if (!worker.has_best() || !worker.context().deadline.Expired()) {
    worker.Offer(candidate.plan.modes, candidate.flow);
  }
}

}  // namespace

bool OfferFirstPlans(const FirstPlan& first, Worker& worker) {
  const SearchContext& context = worker.context();
  const Candidate& candidate = first.candidate.value();
  const bool may_dispatch = MayDispatch(context);
  const bool may_lead = context.rule != nullptr &&
                        LeadsByRule(context.traits, context.loss().objective(), may_dispatch);
  if (first.is_inherited && (may_dispatch || !candidate.plan.dispatches())) worker.Offer(candidate);
  if (context.rule != nullptr && !context.settings().bookings.empty())
    OfferInsertions(first.is_inherited, worker);
  // Whether `offer` finds a better plan.
  const auto wins = [&](const auto& offer) {
    BestScore before;
    if (worker.has_best()) before.Offer(worker.best_score());
    offer();
    return worker.has_best() && before.IsBeatenBy(worker.best_score());
  };
  const bool is_ahead =
      may_lead && (wins([&] { OfferRule(!may_dispatch, /*may_pace=*/true, worker); }) ||
                   (worker.has_best() && worker.best().plan.chooses()));
  if (is_ahead && worker.best_score().meets_target) return true;
  const bool is_overtaken = wins([&] { OfferOrders(first, worker); });
  if (context.rule != nullptr && !may_lead && !context.deadline.Expired()) {
    OfferRule(/*as_order=*/true, /*may_pace=*/false, worker);
  }
  return is_ahead && !is_overtaken;
}

}  // namespace ballast
