#include "core/search/campaign.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/search/flow_annealer.h"
#include "core/search/list_annealer.h"
#include "core/search/plan_annealer.h"
#include "core/search/squeeze.h"
#include "core/search/timetable_annealer.h"
#include "core/search/tune.h"

namespace ballast {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The size of problem for which the stages' lengths are stated. They grow with its square.
constexpr double kSmallProblem = 30;

// A search with no limit goes in cycles of at most this long, until one gains nothing.
constexpr double kLeastCycleSeconds = 1;
constexpr double kCycleSecondsPerActivity = 0.005;
constexpr int kIdleRoundsToStall = 8;

}  // namespace

Campaign::Campaign(const SearchContext& context, Team& team, Blocks blocks)
    : context_(context),
      structure_(context.structure),
      team_(team),
      blocks_(std::move(blocks)),
      uncertain_(structure_.problem().has_uncertainty()),
      loose_(structure_.tied_share() < TUNE(C_LOOSE, 0.3)) {}

StopReason Campaign::Run() {
  const bool has_choices = !structure_.contenders().empty() ||
                           (uncertain_ && !structure_.problem().has_only_forward_lags());
  if (!has_choices) return StopReason::kProven;
  if (context_.precedent) Refine(team_.now().Towards(Limit(), TUNE(C_REFIT, 0.7)), 1);
  if (!context_.settings.stop_on_stall) {
    RunCycle(/*effort=*/kInfinity);
    return team_.stop_reason().value_or(StopReason::kTimeLimit);
  }
  for (bool gained = true; gained && !team_.stop_reason();) {
    const Score before = team_.leader().best_score();
    RunCycle(/*effort=*/1);
    gained = GainedSince(before);
  }
  return team_.stop_reason().value_or(StopReason::kStalled);
}

void Campaign::RunCycle(double effort) {
  const Moment limit = Limit();
  if (!structure_.contenders().empty()) {
    ExploreUntil(team_.now().Towards(limit, TUNE(C_EXPLORE, 0.85)));
  }
  Refine(limit, effort);
}

Moment Campaign::Limit() const {
  // The last stage still has its plan to offer.
  double seconds = context_.deadline.SecondsLeft() - team_.leader().offer_seconds();
  if (context_.settings.stop_on_stall) {
    const double cycle = kCycleSecondsPerActivity * structure_.problem().activity_count();
    seconds = std::min(seconds, std::max(kLeastCycleSeconds, cycle));
  }
  const std::optional<int64_t>& steps = context_.settings.iterations;
  return {Now() + seconds, steps ? static_cast<double>(*steps) : kInfinity};
}

void Campaign::ExploreUntil(Moment end) {
  end_ = end;
  for (int idle_rounds = 0; !team_.stop_reason();) {
    const Moment start = team_.now();
    const Score before = team_.leader().best_score();
    Explore();
    stretch_ *= TUNE(C_GROW, 1.05);
    idle_rounds = GainedSince(before) ? 0 : idle_rounds + 1;
    if (context_.settings.stop_on_stall && idle_rounds == kIdleRoundsToStall) return;
    // A round with under half the time that it needs would be wasted.
    const Moment halfway = start.Towards(team_.now(), 1.5);
    if (halfway.time >= end.time || halfway.steps >= end.steps) return;
  }
}

void Campaign::Explore() {
  if (!loose_) {
    AnnealLists({TUNE(C_BSTEPS, 8), TUNE(C_BSHARE, 0.15)});
    if (uncertain_) {
      AnnealTimetables({TUNE(C_TSTEPS, 25), TUNE(C_TSHARE, 0.4)}, 1);
      // These steps are dear, and on a large problem too few to rebuild much of a plan.
      const double smallness = std::min(1.0, kSmallProblem / structure_.problem().activity_count());
      AnnealPlans({TUNE(C_PSTEPS, 50) * smallness, 1}, std::sqrt(smallness) * TUNE(C_HEAT, 1));
    } else {
      AnnealTimetables({TUNE(C_TSTEPSF, 100), 1}, 1);
      Squeeze({TUNE(C_SQ, 300), 1});
    }
    return;
  }
  const bool shop = structure_.unary_share() > 0.7;
  const bool free = structure_.is_unconstrained();
  AnnealLists({shop         ? 0.1
               : uncertain_ ? TUNE(C_LSTEPS, 20)
                            : TUNE(C_LSTEPSF, 100),
               uncertain_ ? TUNE(C_LSHARE, 0.25) : TUNE(C_LSHAREF, 0.9)});
  AnnealFlows({shop && !uncertain_ ? TUNE(C_FSTEPSF, 100) : TUNE(C_FSTEPS, 40),
               !free        ? 0.5
               : uncertain_ ? TUNE(C_FSHARE, 0.97)
                            : 1},
              shop ? 1 : TUNE(C_FHEAT, 0.5));
  if (uncertain_) {
    AnnealPlans({free ? TUNE(C_POLISH, 2) : TUNE(C_POLISH2, 30), 1},
                free ? TUNE(C_PHEAT, 0.2) : TUNE(C_PHEAT2, 0.7));
  } else if (!shop || !free) {
    AnnealTimetables({TUNE(C_TSTEPSL, 30), 1}, TUNE(C_THEATL, 0.7));
    Squeeze({TUNE(C_SQ, 300), 1});
  }
}

// `effort` scales the stages' usual lengths.
void Campaign::Refine(Moment end, double effort) {
  end_ = end;
  if (loose_ && !structure_.contenders().empty()) {
    DraftFromBest();
    AnnealFlows({40 * effort, uncertain_ ? TUNE(C_RSHARE, 0.5) : 0.7}, TUNE(C_RFHEAT, 0.3));
  }
  DraftFromBest();
  if (uncertain_) {
    AnnealPlans({30 * effort, 1},
                structure_.is_unconstrained() ? TUNE(C_PHEAT, 0.2) : TUNE(C_RHEAT, 0.5));
  } else {
    AnnealTimetables({30 * effort, 1}, TUNE(C_RHEAT, 0.5));
  }
}

bool Campaign::GainedSince(const Score& earlier) {
  const Score& best = team_.leader().best_score();
  return best.meets_target != earlier.meets_target || best.makespan < 0.999 * earlier.makespan ||
         (!best.meets_target && best.expected_misses < earlier.expected_misses - 0.1);
}

void Campaign::AnnealLists(Length length) {
  const Moment end = EndOf(length);
  const Deadline deadline = context_.deadline.Within(TUNE(C_PADT, 0.2) * (end_.time - Now()));
  team_.Anneal(StepsOf(length), end, [&](Worker& worker) {
    const double padding = structure_.is_unconstrained()
                               ? TUNE(C_LPAD, 0.5)
                               : worker.random().Uniform(TUNE(C_PAD0, 0.5), TUNE(C_PAD1, 2.5));
    worker.DraftFromBest();  // In case no list keeps the dates.
    return ListAnnealer(worker, PadBlocks(structure_, blocks_, padding, worker.random(), deadline));
  });
}

void Campaign::AnnealFlows(Length length, double heat) {
  team_.Anneal(StepsOf(length), EndOf(length),
               [&](Worker& worker) { return FlowAnnealer(worker, heat); });
}

void Campaign::AnnealTimetables(Length length, double heat) {
  team_.Anneal(StepsOf(length), EndOf(length),
               [&](Worker& worker) { return TimetableAnnealer(worker, heat); });
}

void Campaign::AnnealPlans(Length length, double heat) {
  team_.Anneal(StepsOf(length), EndOf(length),
               [&](Worker& worker) { return PlanAnnealer(worker, heat); });
}

void Campaign::Squeeze(Length length) {
  if (team_.stop_reason() || length.steps == 0) return;
  const Deadline deadline = context_.deadline.Within(EndOf(length).time - Now());
  std::atomic<bool> proven = false;
  team_.Run([&](Worker& worker) {
    auto decisions = static_cast<int64_t>(length.steps * kSmallProblem * stretch_);
    for (double makespan = worker.best_score().makespan; decisions > 0;) {
      const Feasibility found = FindShorterTimetable(structure_.problem(), makespan,
                                                     {deadline, decisions, worker.random().Bits()});
      if (found.verdict == Feasibility::Verdict::kInfeasible &&
          makespan == worker.best_score().makespan)
        proven = true;
      if (found.verdict != Feasibility::Verdict::kFeasible) return;
      worker.Offer(worker.Chain({found.starts, structure_.PaddedDurations(0)}));
      if (worker.best_score().makespan == std::exchange(makespan, worker.best_score().makespan))
        return;
      decisions -= found.decisions + 1;
    }
  });
  if (proven) team_.set_goal(team_.leader().best_score().makespan);
}

void Campaign::DraftFromBest() {
  team_.Run([](Worker& worker) { worker.DraftFromBest(); });
}

double Campaign::StepsOf(Length length) const {
  const double count = structure_.problem().activity_count();
  return length.steps * stretch_ * count * count / kSmallProblem;
}

}  // namespace ballast
