#pragma once

#include <optional>
#include <vector>

#include "core/base/deadline.h"
#include "core/plan/search.h"
#include "core/search/timetable/blocks.h"
#include "core/search/traits.h"

namespace ballast {

// Either a timetable of the whole problem at planning durations, or a proof that there is none, or
// neither if time or iterations ran out.
struct FirstTimetable {
  std::optional<Blocks> blocks;
  std::vector<int> infeasible_activities;
};

// Lags bind only within a component, so each is timed alone: by the serial scheduler or, if that
// fails, by the complete search. The block scheduler then places them. The problem has no plain
// conflict.
FirstTimetable FindFirstTimetable(const Traits& traits, const SearchSettings& settings,
                                  const Deadline& deadline);

}  // namespace ballast
