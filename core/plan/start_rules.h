#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/cover.h"
#include "core/plan/dated_waits.h"
#include "core/plan/lead_graph.h"
#include "core/plan/plan.h"

namespace ballast {

// Turns a partial order into start rules that keep every lag while durations stay within their
// covers, holding each activity back no further than that needs. Under calendars or foreseen links
// that is certain only at nominal durations, and simulation must tell the rest.
//
// Holds scratch memory, so keep one for each thread and reuse it. It follows the problem's modes,
// for as long as the same activities can take time.
class RuleDeriver {
 public:
  // A long derivation ends at `deadline`. The covers then become nominal, and the rules hold work
  // to its earliest timetable.
  explicit RuleDeriver(const Problem& problem, Deadline deadline = {});

  const Problem& problem() const { return problem_; }

  // Writes the rules for `edges` to `rules`, in execution order. Where the lags leave no room for
  // `covers` (one for each activity), it narrows them in place. Returns false if the edges and lags
  // cannot hold together even at planning durations, or if the rules would wait for each other.
  bool Derive(std::span<const Edge> edges, std::span<Cover> covers, std::vector<StartRule>& rules);

  // The same for the edges of `plan`. It also finds whether the rules keep every lag.
  bool Derive(Plan& plan, std::span<Cover> covers);

  // The rules that every plan with these edges has or outdoes: those of the edges and of the
  // forward and foreseen links alone. Empty if they would wait for each other.
  std::vector<StartRule> LinkRules(std::span<const Edge> edges = {});

 private:
  // What is known about one start relative to an activity, whatever the durations.
  struct Guarantee {
    double after_start;
    double after_finish;
    double wait;
    int holder = kOrigin;  // The activity whose start it is about; it is stale for any other.

    bool Implies(const StartRule& rule, double tolerance) const;
  };

  bool FollowTimetable(std::span<const Edge> edges, DatedWaits& waits,
                       std::vector<StartRule>& rules);
  bool Assemble(std::span<const Edge> edges, std::vector<StartRule>& rules);
  void Add(StartRule rule);
  bool SortByReferences();
  void KeepEssentialRules(int activity, std::vector<StartRule>& rules);
  void LearnFromReferences(int activity);
  Guarantee& GuaranteeOf(int activity, int reference);
  void Learn(int activity, const StartRule& rule, double further_delay);

  const Problem& problem_;
  LeadGraph graph_;
  std::optional<DatedWaits> dated_waits_;  // Only where the graph's waits are not enough.
  std::vector<StartRule> link_rules_;

  // Activities that forward links force to start together cannot wait for one another. The first of
  // them takes the rules of all, and the rest follow it.
  std::vector<int> leaders_;

  std::vector<StartRule> waits_;
  std::vector<std::vector<StartRule>> rules_by_activity_;
  std::vector<int> order_;
  std::vector<int> referrers_;
  std::vector<Guarantee> guarantees_;
};

}  // namespace ballast
