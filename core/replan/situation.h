#pragma once

#include "core/model/problem.h"
#include "core/replan/history.h"

namespace ballast {

// A problem and its history, with the estimates brought up to date. Each running activity has
// `remaining`, and each risk event lists only the activities that it can still lengthen. All
// positions are as they were.
//
// Where the time spent on an activity tells of its risk events, their delays are part of its
// `remaining`, and a table of joint draws ties that to what they do to other work.
struct Situation {
  Problem problem;
  History history;
  Warnings warnings;  // What is known and was not used, or used only roughly.
};

// It settles the overruns of `history`. `risk` only decides how rough is too rough.
Situation SituationOf(const Problem& problem, const History& history, double risk);

// Makes sense of running work that has no time left, even with its risk events. A milestone has
// finished, and anything else is nearly done. Returns a warning if some has outlasted its estimate.
Warnings SettleOverruns(const Problem& problem, History& history);

// The time to go of work that should have finished by now, and still has its resources.
Distribution NearlyDone(const Problem& problem);

}  // namespace ballast
