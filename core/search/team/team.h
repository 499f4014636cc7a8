#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>

#include "core/base/fork_join_pool.h"
#include "core/base/infinity.h"
#include "core/search/team/annealer.h"
#include "core/search/team/pace.h"
#include "core/search/team/worker.h"

namespace ballast {

// The workers of a search. They run in parallel and meet at fixed points of progress, so without a
// time limit the result does not depend on how threads are timed.
class Team {
 public:
  // Figures that nothing can beat.
  struct Goal {
    double makespan = kInfinity;
    double tardiness = kInfinity;
  };

  explicit Team(const SearchContext& context);

  int size() const { return static_cast<int>(workers_.size()); }

  // After any call that runs the workers, all have a plan with the best score.
  Worker& leader() { return workers_.front(); }

  // A plan that meets the lag-risk target and both figures of the goal ends the search.
  Goal& goal() { return goal_; }

  // Why the search should end now, if it should.
  std::optional<StopReason> stop_reason() const;

  Moment now() const { return {Now(), steps_each_}; }
  int64_t iterations() const { return iterations_; }

  // Counts steps that each worker has taken outside `Anneal`.
  void CountSteps(int64_t steps) {
    steps_each_ += static_cast<double>(steps);
    iterations_ += steps * size();
  }

  // Makes the best plan every worker's draft.
  void DraftFromBest();

  // Calls `work` for each worker in parallel. They then share their best plans.
  void Run(const std::function<void(Worker&)>& work);

  // Cools one annealer for each worker, in `steps` steps or by `end`, whichever is
  // sooner. If there is time for all the steps, the annealers go their own ways and so try more
  // places. If not, they pool their luck: at each meeting the worst continues from the best.
  void Anneal(double steps, Moment end, const MovesMaker& make, Tuning::Cooling cooling);

 private:
  void ShareBest();
  bool ReachedGoal(const Worker& worker) const;
  int MeetingCount() const;
  int PublishingInterval(const Pace& pace, int meetings) const;

  const SearchContext& context_;
  std::deque<Worker> workers_;
  ForkJoinPool pool_;
  Goal goal_;
  double steps_each_ = 0;
  std::atomic<int64_t> iterations_ = 0;
};

}  // namespace ballast
