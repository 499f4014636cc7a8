#pragma once

#include "core/search/budget.h"
#include "core/search/first_timetable.h"
#include "core/search/team.h"

namespace ballast {

// Decides how a search spends its time. Rounds of exploration each begin afresh and pass a draft
// through the annealers that suit the problem's structure, from the crudest to the most exact. The
// last of the time goes to refining the best plan.
class Campaign {
 public:
  // The team has a first plan, and `blocks` are those of a timetable at planning durations.
  Campaign(const SearchContext& context, Team& team, Blocks blocks);

  StopReason Run();

 private:
  // How long a stage should be.
  struct Length {
    double steps;  // For each activity of a small problem, in the first round.
    double share;  // The most that it may take of what is left before `end_`.
  };

  Moment Limit() const;
  void RunCycle(double effort);
  void ExploreUntil(Moment end);
  void Explore();
  void Refine(Moment end, double effort);
  bool GainedSince(const Score& earlier);

  void AnnealLists(Length length);
  void AnnealFlows(Length length, double heat);
  void AnnealTimetables(Length length, double heat);
  void AnnealPlans(Length length, double heat);
  void Squeeze(Length length);
  void DraftFromBest();

  double StepsOf(Length length) const;
  Moment EndOf(Length length) const { return team_.now().Towards(end_, length.share); }

  const SearchContext& context_;
  const Structure& structure_;
  Team& team_;
  const Blocks blocks_;
  const bool uncertain_;
  const bool loose_;  // Whether few activities are tied by maximum lags or dates.
  Moment end_{};
  double stretch_ = 1;  // Each round is a little longer than the last.
};

}  // namespace ballast
