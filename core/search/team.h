#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "core/search/worker.h"

namespace ballast {

// How much one stage of a search may spend: whichever of the two runs out first.
struct Allotment {
  double steps;  // For each worker.
  double share;  // Of the time and iterations that the search has left.
};

// The workers of a search and what they have left to spend. They run in parallel and meet at fixed
// points of progress, so without a time limit the result does not depend on how threads are timed.
class Team {
 public:
  explicit Team(const SearchContext& context);

  int size() const { return static_cast<int>(workers_.size()); }

  // After any call that runs the workers, this one has the best plan.
  Worker& leader() { return workers_.front(); }

  // A plan that meets the lag-risk target and this makespan ends the search.
  void set_goal(double makespan) { goal_ = makespan; }

  // Why the search should end now, if it should.
  std::optional<StopReason> stop_reason() const;

  int64_t iterations() const { return iterations_; }

  // Calls `work` for each worker and its index, in parallel. They then share their best plans.
  void Run(const std::function<void(Worker&, int)>& work);

  // Cools one annealer for each worker, made by `make`. At each meeting they publish their best,
  // and the one that is doing worst continues from the one that is doing best.
  //
  // An annealer has Step(progress), energy(), ContinueFrom(other) and Publish().
  template <typename Annealer, typename Make>
  std::vector<std::optional<Annealer>> Anneal(Allotment allotment, const Make& make);

 private:
  static constexpr int kMeetings = 24;

  // One stage's progress from 0 to 1, by steps or by time.
  struct Clock {
    double Progress(int64_t steps_taken) const {
      return std::max(steps_taken / steps, (Now() - start) / seconds);
    }

    double steps;
    double start;
    double seconds;
  };

  Clock StartClock(Allotment allotment) const;
  bool ReachedGoal(const Worker& worker) const;

  const SearchContext& context_;
  std::deque<Worker> workers_;
  double goal_ = 0;
  int64_t steps_each_ = 0;
  std::atomic<int64_t> iterations_ = 0;
};

template <typename Annealer, typename Make>
std::vector<std::optional<Annealer>> Team::Anneal(Allotment allotment, const Make& make) {
  const Clock clock = StartClock(allotment);
  std::vector<std::optional<Annealer>> annealers(size());
  std::vector<int64_t> steps(size());
  for (int meeting = 1; meeting <= kMeetings; ++meeting) {
    Run([&](Worker& worker, int index) {
      if (!annealers[index]) annealers[index].emplace(make(worker));
      int64_t taken = steps[index];
      for (; !context_.deadline.Expired() && !ReachedGoal(worker); ++taken) {
        const double progress = clock.Progress(taken);
        if (progress * kMeetings >= meeting) break;
        annealers[index]->Step(progress);
      }
      iterations_ += taken - std::exchange(steps[index], taken);
      if (!context_.deadline.Cancelled()) annealers[index]->Publish();
    });
    if (stop_reason()) break;
    const auto [best, worst] =
        std::ranges::minmax_element(annealers, {}, [](const auto& one) { return one->energy(); });
    if (best != worst) (*worst)->ContinueFrom(**best);
  }
  steps_each_ += std::ranges::max(steps);
  return annealers;
}

}  // namespace ballast
