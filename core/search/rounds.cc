#include "core/search/rounds.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/dispatch/dispatch_search.h"
#include "core/search/mode_choice.h"
#include "core/search/stages/exact_descent.h"
#include "core/search/stages/job_moves.h"
#include "core/search/stages/list_moves.h"
#include "core/search/stages/plan_moves.h"
#include "core/search/stages/rebuild_moves.h"
#include "core/search/stages/swap_moves.h"
#include "core/search/stages/sweep_moves.h"
#include "core/search/stages/window_moves.h"

namespace ballast {
namespace {

// Once the tardiness is this small a share of its scale, none is left to speak of.
constexpr double kNoTardiness = 1e-6;

// The modes for a round to begin with: as often as not, others than those of the best plan.
std::vector<int> DrawModes(const Traits& best, Random& random) {
  const Tuning::Rounds& tuning = best.tuning().rounds;
  if (best.problem().uses(kChoices) && random.Chance(tuning.fresh_modes_chance)) {
    ModeChoice choice(best);
    const double noise = tuning.mean_mode_noise * best.typical_duration() * random.Exponential();
    if (choice.ChooseAnew(noise, /*temperature=*/0, random)) return choice.modes();
  }
  return best.problem().Modes();
}

}  // namespace

Rounds::Rounds(const SearchContext& context, Team& team, Blocks blocks, bool is_led_by_rule)
    : context_(context),
      traits_(context.traits),
      tuning_(context.tuning().rounds),
      team_(team),
      blocks_(std::move(blocks)),
      is_led_by_rule_(is_led_by_rule),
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
  const Loss& loss = context_.loss();
  if (loss.objective() == Objective::kMakespan) {
    team_.goal().makespan = least_makespan;
  } else {
    team_.goal().tardiness = kNoTardiness * traits_.typical_duration();
  }
  if (traits_.contenders().empty() && !traits_.can_miss_lags()) {
    // There is nothing to choose. But on calendars, other rules may keep a lag with an earlier
    // start.
    const Problem& problem = traits_.problem();
    const bool has_other_rules =
        problem.uses(kCalendars) && (problem.has_missable_lags() || problem.uses(kForeseenLinks));
    return has_other_rules && team_.stop_reason() != StopReason::kProven ? StopReason::kStalled
                                                                         : StopReason::kProven;
  }
  if (const std::optional<StopReason> reason = Dispatch()) return *reason;
  if (!loss.has_due_dates() || traits_.contenders().empty()) return Optimise();

  return BreakTies(OptimiseWithin(1 - tuning_.tie_share), least_makespan);
}

// Takes in what rules and dispatchers can do. Returns why the search ends, if a dispatcher is best.
std::optional<StopReason> Rounds::Dispatch() {
  const Tuning& tuning = context_.tuning();
  Worker& leader = team_.leader();
  const bool may_dispatch = MayDispatch(context_);
  if (is_led_by_rule_) {
    Learn(Method::kRules, may_dispatch ? 1 : tuning.rules.share_for_order);
  } else if (!may_dispatch) {
    if (context_.rule != nullptr && IsRuleWorthTuning(traits_))
      Learn(Method::kRules, tuning.rules.share_beside_order);
  } else {
    // A rule has to show promise against a short search for an order.
    if (context_.rule != nullptr &&
        (context_.rule->space.skeleton().chooses() || IsRuleWorthTuning(traits_))) {
      OptimiseWithin(tuning.rules.share_for_rival_order);
      Learn(Method::kRules, 1);
    }
    // Guards are learnt around a good order, and need not wait for the best.
    if (const double share = GuardsShare(traits_);
        share > 0 && !team_.stop_reason() &&
        (!leader.best().plan.dispatches() || context_.criteria.change_penalty)) {
      OptimiseWithin(1 - share);
      Learn(Method::kGuards, 1);
    }
    // Any sooner, the plain rule would stand in for the order that guards are made from.
    if (context_.rule != nullptr && !context_.deadline.Cancelled() &&
        team_.stop_reason() != StopReason::kProven) {
      OfferRule(/*as_order=*/false, /*may_pace=*/true, leader);
    }
  }
  if (!leader.best().plan.dispatches()) return std::nullopt;
  return WhyItEnds();
}

StopReason Rounds::WhyItEnds() const {
  if (const std::optional<StopReason> reason = team_.stop_reason()) return *reason;
  if (context_.settings().stop_on_stall) return StopReason::kStalled;
  return context_.deadline.is_timed() ? StopReason::kTimeLimit : StopReason::kIterationLimit;
}

void Rounds::Learn(Method method, double share) {
  const double steps =
      context_.settings().stop_on_stall
          ? context_.tuning().dispatch.steps_per_activity * traits_.problem().activity_count()
          : kInfinity;
  RunStage({method, steps, share}, /*stretch=*/1, Limit());
}

StopReason Rounds::Optimise() {
  if (context_.criteria.change_penalty) RefineUntil(Limit(), /*stretch=*/1);
  if (!context_.settings().stop_on_stall) {
    RunCycle(/*stretch=*/kInfinity);
    return WhyItEnds();
  }
  const Moment start = team_.now();
  for (bool has_stalled = false; !has_stalled && !team_.stop_reason();) {
    const Score before = team_.leader().best_score();
    RunCycle(/*stretch=*/1);
    const Moment now = team_.now();
    const bool has_tried_enough = now.steps >= tuning_.least_steps_to_stall ||
                                  now.time >= start.time + tuning_.least_cycle_seconds;
    has_stalled = has_tried_enough && !GainedSince(before);
  }
  return WhyItEnds();
}

// Goes on for as long as it gains.
StopReason Rounds::BreakTies(StopReason so_far, double least_makespan) {
  const Loss& loss = context_.loss();
  const bool by_tardiness = loss.objective() == Objective::kMakespan;
  team_.goal() = by_tardiness ? Team::Goal{.tardiness = kNoTardiness * traits_.typical_duration()}
                              : Team::Goal{.makespan = least_makespan};
  for (double before = kInfinity; !team_.stop_reason();) {
    const double now = loss.TieBreaker(team_.leader().best_score());
    if (now >= tuning_.notable_ratio * std::exchange(before, now)) break;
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
  if (!traits_.contenders().empty() && !is_led_by_rule_) {
    ExploreUntil(team_.now().Towards(limit, tuning_.exploring_share));
  }
  RefineUntil(limit, stretch);
}

void Rounds::ExploreUntil(Moment end) {
  const std::vector<Stage> stages = ExploringStages(traits_, context_.loss().objective());
  for (int idle_rounds = 0; !team_.stop_reason(); exploring_stretch_ *= tuning_.growth) {
    const Moment start = team_.now();
    const Score before = team_.leader().best_score();
    team_.DraftFromBest();  // For its modes, and in case the first stage keeps no dates.
    for (const Stage& stage : stages) RunStage(stage, exploring_stretch_, end);
    padding_ = team_.leader().random().Uniform(tuning_.least_padding, tuning_.most_padding);
    idle_rounds = GainedSince(before) ? 0 : idle_rounds + 1;
    if (context_.settings().stop_on_stall && idle_rounds == tuning_.idle_rounds_to_stall) return;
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
  if (team_.stop_reason() || stage.method == context_.tuning().skipped) return;
  // To begin a stage and to offer its plan each take about as long as an offer, whatever the limit.
  if (context_.deadline.SecondsLeft() < 2 * team_.leader().offer_seconds()) return;
  const Moment start = team_.now();
  const Moment end = start.Towards(round_end, stage.share);
  BestScore before;
  before.Offer(team_.leader().best_score());
  if (stage.method == Method::kExact) {
    ProveOrImprove(static_cast<int64_t>(stretch * stage.steps),
                   context_.deadline.Within(end.time - start.time));
  } else if (stage.method == Method::kRules) {
    ImproveRule(context_, team_, stage.steps, end);
  } else if (stage.method == Method::kGuards) {
    GuardOrder(context_, team_, stage.steps, end);
  } else {
    team_.Anneal(stretch * stage.steps, end, MakerOf(stage, round_end), stage.cooling);
  }
  StageCount& count = counts_[kMethodNames[static_cast<int>(stage.method)]];
  ++count.runs;
  count.wins += before.IsBeatenBy(team_.leader().best_score()) ? 1 : 0;
  count.steps += team_.now().steps - start.steps;
  count.seconds += Now() - start.time;
}

void Rounds::ProveOrImprove(int64_t decisions, const Deadline& deadline) {
  std::vector<std::pair<double, double>> proofs(
      team_.size());  // A bound, and the plan that meets it.
  team_.Run([&](Worker& worker) {
    const double bound = DescendExactly(worker, decisions, deadline);
    proofs[worker.index()] = {bound, worker.best_score().makespan};
  });
  const auto [bound, makespan] = std::ranges::max(proofs);
  if (bound == 0) return;
  lower_bound_ = bound;
  team_.goal().makespan = makespan;
}

// What is drawn here is the same for all workers, since they compare their energies.
MovesMaker Rounds::MakerOf(const Stage& stage, Moment round_end) {
  Worker& leader = team_.leader();
  switch (stage.method) {
    case Method::kLists:
      return [=, this](Worker& worker, const Draft& draft) {
        return StartLists(worker, draft, round_end);
      };
    case Method::kSweeps:
      return MakerWith<SweepMoves>(DrawSoftModel(traits_,
                                                 context_.loss().MakespanWeight(stage.breaks_ties),
                                                 leader.best_score().makespan, leader.random()));
    case Method::kSwaps:
      return MakerWith<SwapMoves>(stage.begins_afresh);
    case Method::kJobs:
      return MakerWith<JobMoves>(leader.random().Bits());
    case Method::kRebuilds:
      return MakerWith<RebuildMoves>();
    case Method::kWindows:
      return MakerWith<WindowMoves>();
    default:
      return MakerWith<PlanMoves>(stage.breaks_ties ? std::optional(leader.best_estimate().value)
                                                    : std::nullopt);
  }
}

// From the draft's timetable if it has one, and otherwise afresh.
std::unique_ptr<Moves> Rounds::StartLists(Worker& worker, const Draft& draft,
                                          Moment round_end) const {
  const bool is_placed = !draft.starts.empty();
  const std::vector<int> modes = is_placed || exploring_stretch_ == 1
                                     ? draft.modes
                                     : DrawModes(worker.In(draft.modes).traits(), worker.random());
  const Traits& traits = worker.In(modes).traits();
  const double padding = traits.is_unconstrained() ? tuning_.free_padding : padding_;
  Blocks blocks = modes == traits_.problem().Modes() ? blocks_ : UntimedBlocks(traits);
  if (is_placed) {
    blocks.timetable = {draft.starts, draft.durations};
  } else {
    blocks = PadBlocks(traits, std::move(blocks), padding, worker.random(),
                       context_.deadline.Within(tuning_.padding_share * (round_end.time - Now())));
  }
  return std::make_unique<ListMoves>(worker, modes, blocks, is_placed, padding);
}

Moment Rounds::Limit() const {
  // The last stage still has its plan to offer.
  double seconds = end_.time - Now() - team_.leader().offer_seconds();
  if (context_.settings().stop_on_stall) {
    const double cycle = tuning_.cycle_seconds_per_activity * traits_.problem().activity_count();
    seconds = std::min(seconds, std::max(tuning_.least_cycle_seconds, cycle));
  }
  return {Now() + seconds, end_.steps};
}

bool Rounds::GainedSince(const Score& earlier) const {
  const Score& best = team_.leader().best_score();
  return best.meets_target != earlier.meets_target ||
         best.scale() < tuning_.notable_ratio * earlier.scale() ||
         (!best.meets_target &&
          best.expected_misses < earlier.expected_misses - tuning_.notable_misses);
}

}  // namespace ballast
