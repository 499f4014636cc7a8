// Estimates and risks, kept in files of their own so that they outlive each export of a schedule.
// Both apply to the work that remains, in a problem of any format.

#pragma once

#include "absl/status/statusor.h"
#include "core/findings/findings.h"
#include "core/formats/sheet/choices.h"

namespace ballast::tables {

// Applies the request's table of that subject, if it has one. Estimates replace durations, and the
// last row that matches an activity wins. Each risk that still has work to delay becomes an event.
absl::StatusOr<Findings> ApplySideFile(Subject subject, Choices& choices, bool is_for_planning_file,
                                       v1::Problem& problem);

}  // namespace ballast::tables
