#pragma once

#include <vector>

#include "core/search/schedule/job_inserter.h"
#include "core/search/schedule/schedule.h"
#include "core/search/team/annealer.h"

namespace ballast {

// Shortens a `Schedule` by taking out a few jobs that meet on some machine, and putting each back
// where it fits best. A job is what holds tie together: where steps hold their machines, one can
// seldom move without the rest.
class JobMoves : public Moves {
 public:
  // `seed` draws the scenarios. The problem suits a `Schedule`.
  JobMoves(Worker& worker, const Draft& draft, uint64_t seed);

  void Step(double temperature) override;
  double energy() const override { return makespan_; }
  void Save(Draft& draft) override;

 private:
  void MoveFocus();
  void ChooseJobs();
  int NeighbourOf(int activity);
  void SortSteps(std::vector<int>& job) const;
  void Remove(const std::vector<int>& job);
  bool Reinsert(std::vector<int>& job, float limit, Times& longest);

  Random& random_;
  const Traits& traits_;
  Schedule schedule_;
  JobInserter inserter_;
  int steps_in_focus_ = 0;
  float through_focus_ = 0;  // The mean of the longest paths through it.
  float makespan_ = 0;       // The mean, when the focus last held everything or moved.
  std::vector<std::vector<int>> jobs_;
  std::vector<int> taboo_;
};

}  // namespace ballast
