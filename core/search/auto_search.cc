#include "core/search/auto_search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/search/first_timetable.h"
#include "core/search/flow_annealer.h"
#include "core/search/inheritance.h"
#include "core/search/list_annealer.h"
#include "core/search/plan_annealer.h"
#include "core/search/team.h"
#include "core/search/timetable_annealer.h"
#include "core/search/tune.h"

namespace ballast {
namespace {

// Runs rounds of stages, each stage an annealer that starts from the one before.
class Campaign {
 public:
  Campaign(Team& team, const SearchContext& context, Blocks blocks)
      : team_(team),
        structure_(context.structure),
        problem_(structure_.problem()),
        settings_(context.settings),
        deadline_(context.deadline),
        blocks_(std::move(blocks)) {}

  StopReason Run() {
    if (settings_.start_from) Refit();
    int idle_rounds = 0;
    for (round_ = 0; !team_.stop_reason(); ++round_) {
      const Score before = team_.leader().best_score();
      RunRound();
      const Score& after = team_.leader().best_score();
      const bool gained = after.meets_target != before.meets_target ||
                          after.makespan < 0.999 * before.makespan ||
                          after.expected_misses < before.expected_misses - 0.1;
      idle_rounds = gained ? 0 : idle_rounds + 1;
      if (settings_.stop_on_stall && idle_rounds == 2) return StopReason::kStalled;
    }
    return *team_.stop_reason();
  }

 private:
  // Looks near the plan that the search began with.
  void Refit() {
    flow_ = team_.leader().best().flow;
    if (structure_.tied_share() < 0.3 && !structure_.contenders().empty()) {
      AnnealFlows({Steps(TUNE(C_RSTEPS, 100)), 0.5}, TUNE(C_RHEAT, 0.3));
      flow_ = team_.leader().best().flow;
    }
    AnnealPlans({Steps(20), 0.5}, 0.3);
  }

  void RunRound() {
    const bool uncertain = problem_.has_uncertainty();
    const bool loose = structure_.tied_share() < TUNE(C_LOOSE, 0.3);
    const bool shop = structure_.unary_share() > 0.7;
    flow_ = team_.leader().best().flow;
    durations_ = structure_.PaddedDurations(0);
    if (structure_.contenders().empty()) return AnnealPlans({Steps(100), 1}, 1);

    const double padding =
        structure_.is_unconstrained()
            ? TUNE(C_LPAD, 0.5)
            : team_.leader().random().Uniform(TUNE(C_PAD0, 1.0), TUNE(C_PAD1, 2.5));
    if (loose) {
      AnnealLists({Steps(shop ? 0.1 : TUNE(C_LSTEPS, 300)),
                   uncertain ? TUNE(C_LSHARE, 0.25) : TUNE(C_LSHAREF, 0.9)},
                  padding);
      AnnealFlows({Steps(TUNE(C_FSTEPS, 300)),
                   structure_.is_unconstrained() ? (uncertain ? TUNE(C_FSHARE, 0.8) : 1) : 0.5},
                  shop ? 1 : TUNE(C_FHEAT, 0.5));
      if (uncertain) {
        AnnealPlans({Steps(TUNE(C_POLISH, 20)), 1},
                    structure_.is_unconstrained() ? TUNE(C_PHEAT, 0.2) : 0.7);
      } else if (!structure_.is_unconstrained()) {
        durations_ = structure_.PaddedDurations(0);
        AnnealTimetables({Steps(TUNE(C_TSTEPS, 200)), 1}, 1);
      }
      return;
    }
    AnnealLists({Steps(TUNE(C_BSTEPS, 2)), 0.05}, padding);
    AnnealTimetables({Steps(TUNE(C_TSTEPS, 200)), uncertain ? TUNE(C_TSHARE, 0.5) : 1}, 1);
    if (uncertain) AnnealPlans({Steps(TUNE(C_PSTEPS, 200)), 1}, TUNE(C_HEAT, 1));
  }

  double Steps(double per_activity) const {
    const double count = problem_.activity_count();
    const double steps = per_activity * count * std::pow(count / 30, TUNE(C_POW, 1)) *
                         std::pow(TUNE(C_GROW, 1.1), round_);
    return settings_.stop_on_stall ? std::min(steps, per_activity * 1e4 / count) : steps;
  }

  template <typename Annealer>
  static const Annealer& Coolest(const std::vector<std::optional<Annealer>>& annealers) {
    return **std::ranges::min_element(annealers, {}, [](const auto& one) { return one->energy(); });
  }

  void AnnealLists(Allotment allotment, double padding) {
    if (team_.stop_reason()) return;
    const Blocks blocks = PadBlocks(structure_, blocks_, padding, team_.leader().random(),
                                    deadline_.Within(0.2 * deadline_.SecondsLeft()));
    const BlockScheduler scheduler = blocks.Scheduler(structure_);
    const std::vector<double> urgencies = UrgenciesOf(structure_, blocks, scheduler);
    const auto annealers = team_.Anneal<ListAnnealer>(
        allotment, [&](Worker& worker) { return ListAnnealer(worker, scheduler, urgencies); });
    if (const std::optional<Timetable> timetable = Coolest(annealers).Best()) {
      flow_ = team_.leader().Chain(*timetable);
      durations_ = timetable->durations;
    }
  }

  void AnnealFlows(Allotment allotment, double heat) {
    if (team_.stop_reason()) return;
    const double makespan = team_.leader().best_score().makespan;
    const auto annealers = team_.Anneal<FlowAnnealer>(
        allotment, [&](Worker& worker) { return FlowAnnealer(worker, flow_, makespan, heat); });
    flow_ = Coolest(annealers).published();
  }

  void AnnealTimetables(Allotment allotment, double heat) {
    if (team_.stop_reason()) return;
    const auto annealers = team_.Anneal<TimetableAnnealer>(allotment, [&](Worker& worker) {
      return TimetableAnnealer(worker, flow_, durations_, heat);
    });
    flow_ = Coolest(annealers).best();
  }

  void AnnealPlans(Allotment allotment, double heat) {
    if (team_.stop_reason()) return;
    const Candidate start = team_.leader().Offer(flow_).value_or(team_.leader().best());
    team_.Anneal<PlanAnnealer>(allotment,
                               [&](Worker& worker) { return PlanAnnealer(worker, start, heat); });
  }

  Team& team_;
  const Structure& structure_;
  const Problem& problem_;
  const SearchSettings& settings_;
  const Deadline deadline_;
  const Blocks blocks_;
  int round_ = 0;
  Flow flow_;
  std::vector<double> durations_;
};

}  // namespace

SearchResult Search(const Problem& problem, const SearchSettings& settings, double goal,
                    const Deadline& deadline, const SearchObserver& observer) {
  const Structure structure(problem);
  Random random(settings.seed, /*stream=*/settings.threads);
  std::optional<Candidate> inherited;
  if (settings.start_from) inherited = Inherit(structure, *settings.start_from, random, deadline);
  FirstTimetable first = inherited ? FirstTimetable{BlocksOf(structure, inherited->plan)}
                                   : FindFirstTimetable(structure, settings, deadline);
  SearchResult result{.infeasible_activities = std::move(first.infeasible_activities)};
  if (!first.blocks) {
    result.stop_reason = !result.infeasible_activities.empty() ? StopReason::kProven
                         : deadline.Cancelled()                ? StopReason::kCancelled
                         : deadline.Expired()                  ? StopReason::kTimeLimit
                                                               : StopReason::kIterationLimit;
    return result;
  }
  const SearchScenarios scenarios(problem, settings);
  Reporter reporter(observer);
  SearchContext context{structure, settings, scenarios, std::nullopt, deadline, reporter};
  if (inherited) context.precedent.emplace(problem, inherited->plan);
  Team team(context);
  team.set_goal(goal);
  if (inherited) {
    team.leader().Offer(*inherited);
  } else if (!team.leader().Offer(team.leader().Chain(first.blocks->timetable))) {
    return result;
  }
  result.stop_reason = Campaign(team, context, std::move(*first.blocks)).Run();
  result.plan = team.leader().best().plan;
  result.iterations = team.iterations();
  return result;
}

}  // namespace ballast
