#pragma once

#include <span>

#include "core/base/deadline.h"
#include "core/plan/plan.h"

namespace ballast {

// Adds to each activity's count the scenarios in which lengthening it a little would lengthen the
// project under `rules`.
//
// `times` has a row for each event, as `IndexOf` numbers them, and a column for each of
// `makespans`. Times that differ by no more than `tie` count as equal. Returns how many columns it
// had the time for.
int CountCritical(const Problem& problem, std::span<const StartRule> rules,
                  std::span<const double> times, std::span<const double> makespans, double tie,
                  std::span<int> counts, const Deadline& deadline = {});

}  // namespace ballast
