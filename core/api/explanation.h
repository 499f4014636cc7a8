#pragma once

#include "ballast/v1/result.pb.h"
#include "core/base/deadline.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// Adds what follows from the timetable of `result`, whose plan is `plan`: the use of each resource,
// the reason for each rule, and the words for each lag at risk.
void Explain(const Problem& problem, const History& history, const Plan& plan,
             const Deadline& deadline, v1::Result& result);

}  // namespace ballast
