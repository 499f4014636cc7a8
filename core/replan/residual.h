#pragma once

#include <vector>

#include "core/model/problem.h"
#include "core/replan/history.h"
#include "core/temporal/edge.h"

namespace ballast {

// The work that is left, as an ordinary problem whose time 0 is now, or where `OriginOf` says.
//
// Finished activities drop out, and lags from or to anything that has happened become dates. A
// running activity keeps its remaining duration and must start at 0. So must a finished one that
// still holds something, as a milestone. A limit that an activity's own dates cannot state is a
// link to one more activity, a milestone at time 0.
struct Residual {
  // In place of a position: the other problem has no such part.
  static constexpr int kNone = -1;

  // Whether a lag or date of the whole problem can still be missed. That started work starts at 0
  // binds every plan, and no duration can change it.
  bool HasLagsAtRisk() const;

  Problem problem;

  // Its time 0 in the whole problem.
  double origin = 0;

  // As `ResidualCalendars::moment`.
  double moment = 0;

  // For each part of `problem`, its position in the whole problem.
  std::vector<int> whole_activities;
  std::vector<int> whole_links;
  std::vector<int> whole_lags;
  std::vector<int> whole_risk_events;

  // For each activity and each lag of the whole problem, its position in `problem`.
  std::vector<int> positions;
  std::vector<int> lag_positions;

  // If started work overloads a resource, the activities that should finish first lose their demand
  // for it, and all new work on it waits for them. These waits are the last links of `problem`.
  std::vector<Edge> handovers;
};

// Each running activity has `remaining`, as in a `Situation`. `waived` tells, for each of
// `whole.lags()`, whether to leave it out.
Residual ResidualOf(const Problem& whole, const History& history, const std::vector<bool>& waived);

}  // namespace ballast
