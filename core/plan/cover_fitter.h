#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/base/step_meter.h"
#include "core/model/problem.h"
#include "core/plan/cover.h"
#include "core/temporal/edge.h"

namespace ballast {

// Narrows covers until the edges and lags hold together when every activity takes its longest.
//
// Controllability needs that much, and no more unless a lag bounds an uncertain finish from below.
// Such lags are left to `LeadGraph`, for which each cycle costs far more than it does here.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class CoverFitter {
 public:
  explicit CoverFitter(const Problem& problem);

  // False if even planning durations are too long, or if time runs out.
  bool Fit(std::span<const Edge> edges, std::span<Cover> covers, StepMeter& meter);

  // After a `Fit`: a timetable under the longest durations, though not the earliest.
  double start(int activity) const { return nodes_[activity].time; }

 private:
  struct Arc {
    int from;
    int to;
    double gap;
    bool from_finish;
  };

  // An activity's start, or time 0.
  struct Node {
    std::vector<Arc> arcs;  // The lags out of it, then the edges.
    int lag_count = 0;
    int awaited = 0;
    double time = 0;
    const Arc* cause = nullptr;
    bool admitted = false;
    bool queued = false;
  };

  struct Change {
    int node;
    double time;
  };

  void SortTopologically();
  bool Admit(int node, StepMeter& meter);
  const Arc* Spread(int source);
  bool NarrowCycle(const Arc& closing);
  double LengthOf(const Arc& arc) const;

  const Problem& problem_;
  const int origin_;
  std::vector<Node> nodes_;
  // The lags whose arcs depend on modes, each with its position among those of its node.
  std::vector<std::pair<const Lag*, size_t>> into_finishes_;
  std::span<Cover> covers_;
  double tolerance_ = 0;  // For times that the covers can carry far past the problem's horizon.
  std::vector<int> order_;
  std::vector<int> queue_;
  std::vector<Change> trail_;
  std::vector<CoverEnd> cycle_;
};

}  // namespace ballast
