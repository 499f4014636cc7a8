#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/step_meter.h"
#include "core/model/problem.h"
#include "core/plan/cover.h"
#include "core/plan/cover_fitter.h"
#include "core/plan/follower_sets.h"
#include "core/plan/plan.h"

namespace ballast {

// Finds every wait that keeping the lags demands: Morris's check of dynamic controllability (CPAIOR
// 2014), with the signs turned so that an arc says how far one event must *lead* another.
//
// From each event, it follows the arcs of positive lead and then those of no lead (maximum lags,
// mostly) for as long as the sum stays positive. Each start reached so must wait for that event,
// which is a rule. Where the sum runs out, what is left becomes a new arc of no lead, for earlier
// events to follow in their turn. An activity leads its own finish by its longest cover, but only
// until it does finish; and whatever leads a finish leads that start by the shortest cover less.
//
// An event that must lead itself shows that the covers are too wide. They are narrowed along that
// cycle, and the work is done again.
//
// It takes times to add up, and leaves foreseen links out. `DatedWaits` makes up for both.
class LeadGraph {
 public:
  enum class Outcome : uint8_t {
    kFound,
    kInconsistent,  // Even covers of the planning durations alone are too wide.
    kInterrupted,   // By the deadline, and only after milliseconds of work.
  };

  LeadGraph(const Problem& problem, Deadline deadline);

  // Writes the rules of positive lead to `rules`, in no order, narrowing `covers` where it must.
  Outcome FindWaits(std::span<const Edge> edges, std::span<Cover> covers,
                    std::vector<StartRule>& rules);

 private:
  static constexpr int kNone = -1;

  struct Arc {
    int target;
    int path;  // The last step of the path that the arc stands for, if it is derived.
    double lead;
  };

  // A step of a path, kept so that a cycle can be traced back to the covers that it used.
  struct Step {
    int previous;
    int path;       // As in `Arc`, if the step follows a derived arc.
    int cover_end;  // The node of the start (shortest) or finish (longest) whose cover it uses.
    double lead;    // Only if it does neither.
  };

  enum class State : uint8_t { kNew, kOpen, kDone };

  // A node to explore, and the path by which an open node was found to lead it.
  struct Call {
    int node;
    int caller;
    int step;
  };

  struct Node {
    std::vector<Arc> leading;    // Arcs of positive lead: lags, then edges.
    std::vector<Arc> following;  // The other lags, then edges and derived arcs.
    int leading_lags = 0;
    int following_lags = 0;
    State state = State::kNew;
    Call call{};
  };

  // The best path to a node in the current walk.
  struct Label {
    double lead = 0;
    int step = kNone;
    int walk = 0;
  };

  int NodeOf(Event event) const;
  void AddArc(Event from, Event to, double lead);
  void SortLatestFirst();
  Outcome RunPass(std::span<const Edge> edges);
  bool Explore(int source);
  void CollectFollowers(int node);
  void GatherLeads(int node);
  bool Walk(int source, bool until_finish);
  void Expand(int node, int own_finish);
  void Follow(const Arc& arc, double lead, int previous);
  void Reach(int node, double lead, const Step& step);
  void AddRule(int source, bool until_finish, int node);
  bool BreakCycle(int source, int node);
  double Trace(int last_step);

  const Problem& problem_;
  Deadline deadline_;
  CoverFitter fitter_;
  std::vector<Node> nodes_;  // By event.
  std::vector<Label> labels_;

  // Of the nodes that are done. A walk gathers the nodes that lie beyond a lead of one that it has
  // passed: that one's own walk has seen to them. The sets only save work.
  FollowerSets followers_;

  // The order in which the last pass finished the nodes. Starting from it saves most retries.
  std::vector<int> finished_;
  std::vector<int> agenda_;

  std::span<Cover> covers_;
  std::vector<StartRule>* rules_ = nullptr;
  int passes_ = 0;
  bool narrowed_ = false;
  int walk_ = 0;
  StepMeter meter_;

  std::vector<Step> steps_;
  std::vector<Call> calls_;
  std::vector<std::pair<double, int>> heap_;
  std::vector<int> reached_;
  std::vector<Arc> derived_;
  std::vector<int> untraced_;
  int64_t trace_steps_left_ = 0;
  std::vector<CoverEnd> cycle_;
};

}  // namespace ballast
