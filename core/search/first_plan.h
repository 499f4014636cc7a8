#pragma once

#include <optional>
#include <vector>

#include "core/base/deadline.h"
#include "core/plan/search.h"
#include "core/search/scoring/candidate.h"
#include "core/search/timetable/blocks.h"

namespace ballast {

// Where a search begins, or why it cannot.
struct FirstPlan {
  // Its flow keeps every lag at planning durations. Of its plan only the modes count, unless it is
  // inherited.
  std::optional<Candidate> candidate;
  bool is_inherited = false;
  Blocks blocks;  // For the candidate's modes.

  // As in `SearchResult`.
  std::vector<int> infeasible_activities;
};

// Adapts the plan to start from, if there is one and that can be done. Otherwise it chooses modes,
// finds a timetable, and repairs what that leaves out of account. The problem has no plain
// conflict, and `traits` are left in the modes of the candidate.
FirstPlan FindFirstPlan(Traits& traits, const SearchSettings& settings, const Deadline& deadline);

}  // namespace ballast
