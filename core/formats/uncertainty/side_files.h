// Estimates and risks, kept in files of their own so that they outlive each export of a schedule.
// Both apply to the work that remains, in a problem of any format.

#pragma once

#include <string_view>

#include "absl/status/status.h"
#include "core/base/limits.h"
#include "core/formats/problem_file.h"

namespace ballast {

struct SideFile {
  std::string_view bytes;             // A table as CSV. If empty, there is nothing to do.
  bool is_for_planning_file = false;  // Then its author cannot know the problem's unit of time.
};

// Replaces durations. The last row that matches an activity wins.
absl::Status AddEstimates(const SideFile& estimates, const Limits& limits, v1::Problem& problem,
                          Findings& findings);

// Adds a risk event for each row that still has work to delay.
absl::Status AddRisks(const SideFile& risks, const Limits& limits, v1::Problem& problem,
                      Findings& findings);

}  // namespace ballast
