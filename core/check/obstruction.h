#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/step_meter.h"
#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast {

// Lags and edges that leave no timetable, whatever the resources.
struct Obstruction {
  struct MissedDate {
    int lag;
    double earliest;  // No timetable of the others has its event sooner.
    bool is_final;    // Whether the starts came to rest.
    bool is_enough;   // Whether with that date, the activities would have a timetable.
  };

  // Positions, each in rising order.
  std::vector<int> activities;
  std::vector<int> lags;
  std::vector<int> edges;

  std::optional<MissedDate> date;  // Unset if they form a cycle.
};

// Moves each start from time 0 to where the lags, the edges and the calendars put it, at the
// durations that define feasibility. What it finds is a proof. It gives up on starts that do not
// come to rest soon, or in time, so that finding nothing proves nothing.
std::optional<Obstruction> FindObstruction(const Problem& problem, std::span<const Edge> edges,
                                           StepMeter& meter);

}  // namespace ballast
