#pragma once

#include <memory>
#include <optional>

#include "core/search/recipe.h"
#include "core/search/team/pace.h"
#include "core/search/team/team.h"
#include "core/search/timetable/blocks.h"

namespace ballast {

// Decides how a search spends its time: on rounds of exploration that each begin afresh, then
// on refining the best plan, and last on breaking ties by the other objective.
class Rounds {
 public:
  // The team has a first plan, and `blocks` are those of a timetable at planning durations, in the
  // modes of the context's traits.
  Rounds(const SearchContext& context, Team& team, Blocks blocks, bool is_led_by_rule);

  // No plan has a makespan below `least_makespan`.
  StopReason Run(double least_makespan);

  // As in `SearchResult`.
  double lower_bound() const { return lower_bound_; }
  const StageCounts& counts() const { return counts_; }

 private:
  StopReason Optimise();
  std::optional<StopReason> Dispatch();
  void Learn(Method method, double share);
  StopReason OptimiseWithin(double share);
  StopReason BreakTies(StopReason so_far, double least_makespan);

  // In these, `stretch` multiplies the steps of the refining stages.
  void RunCycle(double stretch);
  void RefineUntil(Moment end, double stretch);

  void ExploreUntil(Moment end);
  void RunStage(const Stage& stage, double stretch, Moment round_end);
  void ProveOrImprove(int64_t decisions, const Deadline& deadline);
  MovesMaker MakerOf(const Stage& stage, Moment round_end);
  std::unique_ptr<Moves> StartLists(Worker& worker, const Draft& draft, Moment round_end) const;
  StopReason WhyItEnds() const;
  Moment Limit() const;
  bool GainedSince(const Score& earlier) const;

  const SearchContext& context_;
  const Traits& traits_;
  const Tuning::Rounds& tuning_;
  Team& team_;
  const Blocks blocks_;
  const bool is_led_by_rule_;  // Then no round begins afresh.

  // Of the present round, in spreads. All workers have the same, since they compare their drafts.
  double padding_;

  Moment end_;  // Of the present phase.
  double exploring_stretch_ = 1;
  double lower_bound_ = 0;
  StageCounts counts_;
};

}  // namespace ballast
