#pragma once

#include "core/live/outlook.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

// Where work strays from its plan, in plain words.

namespace ballast {

// A warning if work started before something that its rules wait for.
Warnings DescribeWorkOutOfOrder(const Problem& problem, const History& history, const Plan& plan);

// A warning if lags or dates that are still open will be missed at the expected times.
Warnings DescribeComingMisses(const Problem& problem, const History& history,
                              const Outlook& outlook);

}  // namespace ballast
