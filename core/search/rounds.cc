#include "core/search/rounds.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/dispatch/dispatch_search.h"
#include "core/search/mode_choice.h"
#include "core/search/stages/exact_descent.h"
#include "core/search/stages/flow_annealer.h"
#include "core/search/stages/loosening.h"
#include "core/search/stages/plan_annealer.h"
#include "core/search/stages/timetable_annealer.h"
#include "core/search/stages/window_annealer.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

constexpr Tuning::Rounds kRounds = kTuning.rounds;

// Once the tardiness is this small a share of its scale, none is left to speak of.
constexpr double kNoTardiness = 1e-6;

// The modes for a round to begin with: as often as not, others than those of the best plan.
SharedTraits DrawModes(const SharedTraits& best, Random& random) {
  if (!best->problem().uses(kChoices) || !random.Chance(kRounds.fresh_modes_chance)) return best;
  ModeChoice choice(*best);
  const double noise = kRounds.mean_mode_noise * best->typical_duration() * random.Exponential();
  return choice.ChooseAnew(noise, /*temperature=*/0, random) ? InModes(best, choice.modes()) : best;
}

}  // namespace

Rounds::Rounds(const SearchContext& context, Team& team, Blocks blocks)
    : context_(context),
      traits_(context.traits),
      team_(team),
      blocks_(std::move(blocks)),
      padding_(FirstPadding(context.traits)),
      end_{Now() + context.deadline.SecondsLeft(), kInfinity} {
  if (const std::optional<int64_t>& steps = context.settings().iterations)
    end_.steps = static_cast<double>(*steps);
}

// On a share of what is left.
StopReason Rounds::OptimiseWithin(double share) {
  const Moment whole = std::exchange(end_, team_.now().Towards(end_, share));
  const StopReason reason = Optimise();
  end_ = whole;
  return reason;
}

StopReason Rounds::Run(double least_makespan) {
  if (traits_.contenders().empty() && !traits_.problem().has_missable_lags())
    return StopReason::kProven;
  const Loss& loss = context_.loss();
  if (loss.objective() == Objective::kMakespan) {
    team_.goal().makespan = least_makespan;
  } else {
    team_.goal().tardiness = kNoTardiness * traits_.typical_duration();
  }
  if (const double share = DispatchShare(context_); share > 0) {
    const StopReason reason = OptimiseAndDispatch(share);
    if (team_.leader().best().plan.dispatches()) return reason;
  }
  if (!loss.has_due_dates() || traits_.contenders().empty()) return Optimise();

  return BreakTies(OptimiseWithin(1 - kRounds.tie_share), least_makespan);
}

// A dispatcher is learnt around a good order, and need not wait for the best.
StopReason Rounds::OptimiseAndDispatch(double share) {
  const StopReason reason = OptimiseWithin(1 - share);
  const double steps = context_.settings().stop_on_stall ? kTuning.dispatch.steps_per_activity *
                                                               traits_.problem().activity_count()
                                                         : kInfinity;
  SearchForDispatch(context_, team_, steps, Limit());
  return team_.stop_reason().value_or(reason);
}

StopReason Rounds::Optimise() {
  if (context_.yardstick.change_penalty) RefineUntil(Limit(), /*stretch=*/1);
  if (!context_.settings().stop_on_stall) {
    RunCycle(/*stretch=*/kInfinity);
    return team_.stop_reason().value_or(context_.deadline.is_timed() ? StopReason::kTimeLimit
                                                                     : StopReason::kIterationLimit);
  }
  const Moment start = team_.now();
  for (bool has_stalled = false; !has_stalled && !team_.stop_reason();) {
    const Score before = team_.leader().best_score();
    RunCycle(/*stretch=*/1);
    const Moment now = team_.now();
    const bool has_tried_enough = now.steps >= kRounds.least_steps_to_stall ||
                                  now.time >= start.time + kRounds.least_cycle_seconds;
    has_stalled = has_tried_enough && !GainedSince(before);
  }
  return team_.stop_reason().value_or(StopReason::kStalled);
}

// Goes on for as long as it gains.
StopReason Rounds::BreakTies(StopReason so_far, double least_makespan) {
  const Loss& loss = context_.loss();
  const bool by_tardiness = loss.objective() == Objective::kMakespan;
  team_.goal() = by_tardiness ? Team::Goal{.tardiness = kNoTardiness * traits_.typical_duration()}
                              : Team::Goal{.makespan = least_makespan};
  for (double before = kInfinity; !team_.stop_reason();) {
    const double now = loss.TieBreaker(team_.leader().best_score());
    if (now >= kRounds.notable_ratio * std::exchange(before, now)) break;
    for (const Stage& stage : TieBreakingStages(traits_)) {
      team_.DraftFromBest();
      RunStage(stage, /*stretch=*/1, Limit());
    }
  }
  if (context_.deadline.Cancelled()) return StopReason::kCancelled;
  const bool is_open = so_far == StopReason::kProven && !by_tardiness;
  return is_open ? team_.stop_reason().value_or(StopReason::kStalled) : so_far;
}

void Rounds::RunCycle(double stretch) {
  const Moment limit = Limit();
  if (!traits_.contenders().empty())
    ExploreUntil(team_.now().Towards(limit, kRounds.exploring_share));
  RefineUntil(limit, stretch);
}

void Rounds::ExploreUntil(Moment end) {
  const std::vector<Stage> stages = ExploringStages(traits_, context_.loss().objective());
  for (int idle_rounds = 0; !team_.stop_reason(); exploring_stretch_ *= kRounds.growth) {
    const Moment start = team_.now();
    const Score before = team_.leader().best_score();
    team_.DraftFromBest();  // For its modes, and in case the first stage keeps no dates.
    for (const Stage& stage : stages) RunStage(stage, exploring_stretch_, end);
    padding_ = team_.leader().random().Uniform(kRounds.least_padding, kRounds.most_padding);
    idle_rounds = GainedSince(before) ? 0 : idle_rounds + 1;
    if (context_.settings().stop_on_stall && idle_rounds == kRounds.idle_rounds_to_stall) return;
    // A round with under half of what it needs would be wasted.
    const Moment halfway = start.Towards(team_.now(), 1.5);  // Through the next one.
    if (halfway.time >= end.time || halfway.steps >= end.steps) return;
  }
}

void Rounds::RefineUntil(Moment end, double stretch) {
  for (const Stage& stage : RefiningStages(traits_, context_.loss().objective())) {
    team_.DraftFromBest();
    RunStage(stage, stretch, end);
  }
}

void Rounds::RunStage(const Stage& stage, double stretch, Moment round_end) {
  if (team_.stop_reason()) return;
  // To begin a stage and to offer its plan each take about as long as an offer, whatever the limit.
  if (context_.deadline.SecondsLeft() < 2 * team_.leader().offer_seconds()) return;
  const double steps = stretch * stage.steps;
  const Moment end = team_.now().Towards(round_end, stage.share);
  switch (stage.method) {
    case Stage::Method::kLists:
      return team_.Anneal(steps, end, [&](Worker& w) { return StartList(w, round_end); });
    case Stage::Method::kFlows:
      return team_.Anneal(
          steps, end, [&](Worker& w) { return FlowAnnealer(w, stage.heat, stage.breaks_ties); });
    case Stage::Method::kWindows:
      return team_.Anneal(steps, end, [](Worker& w) { return WindowAnnealer(w); });
    case Stage::Method::kTimetables:
      return team_.Anneal(steps, end, [&](Worker& w) { return TimetableAnnealer(w, stage.heat); });
    case Stage::Method::kLoosening:
      return team_.Run([&](Worker& w) { Loosen(w, context_.deadline.Within(end.time - Now())); });
    case Stage::Method::kPlans:
      return team_.Anneal(
          steps, end, [&](Worker& w) { return PlanAnnealer(w, stage.heat, stage.breaks_ties); });
    case Stage::Method::kExact:
      std::vector<double> bounds(team_.size());
      team_.Run([&](Worker& worker) {
        bounds[worker.index()] = DescendExactly(worker, static_cast<int64_t>(steps),
                                                context_.deadline.Within(end.time - Now()));
      });
      lower_bound_ = std::max(lower_bound_, std::ranges::max(bounds));
      if (lower_bound_ > 0) team_.goal().makespan = team_.leader().best_score().makespan;
  }
}

ListAnnealer Rounds::StartList(Worker& worker, Moment round_end) const {
  Random& random = worker.random();
  const SharedTraits traits =
      exploring_stretch_ > 1 ? DrawModes(worker.draft().traits, random) : worker.draft().traits;
  const double padding = traits->is_unconstrained() ? kRounds.free_padding : padding_;
  const Deadline limit = context_.deadline.Within(kRounds.padding_share * (round_end.time - Now()));
  Blocks blocks = traits.get() == &traits_ ? blocks_ : UntimedBlocks(*traits);
  return {worker, traits, PadBlocks(*traits, std::move(blocks), padding, random, limit), padding};
}

Moment Rounds::Limit() const {
  // The last stage still has its plan to offer.
  double seconds = end_.time - Now() - team_.leader().offer_seconds();
  if (context_.settings().stop_on_stall) {
    const double cycle = kRounds.cycle_seconds_per_activity * traits_.problem().activity_count();
    seconds = std::min(seconds, std::max(kRounds.least_cycle_seconds, cycle));
  }
  return {Now() + seconds, end_.steps};
}

bool Rounds::GainedSince(const Score& earlier) const {
  const Score& best = team_.leader().best_score();
  return best.meets_target != earlier.meets_target ||
         best.scale() < kRounds.notable_ratio * earlier.scale() ||
         (!best.meets_target &&
          best.expected_misses < earlier.expected_misses - kRounds.notable_misses);
}

}  // namespace ballast
