#pragma once

#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// Start rules as a network of sums and maxima, which is what every analytic bound needs. An
// activity starts at the latest of its arcs, or at time 0 if it has none.
//
// A rule that waits for a finish is a minimum of two terms, and becomes the one that is smaller at
// nominal durations. So in every scenario the network's times are no earlier than the rules' own.
class SumMaxNetwork {
 public:
  // The start is at least time(from) + delay. `from` may be time 0.
  struct Arc {
    Event from;
    double delay;
  };

  // `rules` are in execution order. Repeated arcs are dropped, and so are arcs with no delay that a
  // path of others implies, as far as `deadline` allows.
  SumMaxNetwork(const Problem& problem, std::span<const StartRule> rules,
                const Deadline& deadline = {});

  // Every activity, each after those that its arcs come from.
  std::span<const int> order() const { return order_; }

  std::span<const Arc> arcs_into(int activity) const {
    const Range range = ranges_[activity];
    return {arcs_.data() + range.begin, arcs_.data() + range.end};
  }

  // The activities whose finish no arc leaves. The makespan is the latest of their finishes.
  std::span<const int> last_activities() const { return last_activities_; }

  // The makespan with these durations, one for each activity.
  double Makespan(std::span<const double> durations) const;

 private:
  struct Range {
    int begin = 0;
    int end = 0;
  };

  void OrderActivities(std::span<const StartRule> rules);
  void AddArcs(const Problem& problem, std::span<const StartRule> rules);
  std::vector<bool> FindImpliedArcs(const Deadline& deadline) const;
  void DropArcs(const std::vector<bool>& dropped);
  void FindLastActivities();

  std::vector<int> order_;
  std::vector<Arc> arcs_;
  std::vector<Range> ranges_;  // Of `arcs_`, by activity.
  std::vector<int> last_activities_;
};

}  // namespace ballast
