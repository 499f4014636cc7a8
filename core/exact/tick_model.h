#pragma once

#include <span>
#include <vector>

#include "core/exact/difference_network.h"
#include "core/exact/subproblem.h"
#include "core/model/problem.h"

namespace ballast {

// What the model knows only in part: it leaves changeovers out, counts all time as working time,
// drops the lags that time off can loosen, and lets an order run against a foreseen link. So "no
// timetable" is still a proof, for the modes that the problem is in, but a timetable is only a
// hint.
inline constexpr Features kRelaxedInTimetables = kCalendars | kChangeovers | kForeseenLinks;

// The claims of one activity that end together. Without holds, that is all of them.
struct Tenure {
  int activity;
  int releaser;  // The activity whose start or finish ends it.
  End end;
  Ticks reach;  // From the releaser's start until another can begin. At least an instant.
  std::vector<Claim> claims;

  // The releaser itself need not wait for that instant.
  bool IsHandedTo(int other) const { return other == releaser && end == End::kStart; }
};

// A subproblem as the proofs see it: activities are numbered from 0 in the subproblem's order, time
// 0 is one more node after them, and every lag is an arc between starts.
//
// Lengths are rounded down to ticks of a small part of the problem's tolerance. So a model with no
// timetable proves that the subproblem has none, and a model's timetable is one of the subproblem
// to within the tolerance. A hold until an activity outside the subproblem ends with its own.
struct TickModel {
  // The label of an arc that only keeps a start from coming before time 0, or the end of a hold
  // before its activity's finish. Each other arc is labelled with its position in
  // `Problem::lags()`.
  static constexpr int kNoLag = -1;

  // `durations` has one for each activity of the problem.
  TickModel(const Problem& problem, const Subproblem& part, std::span<const double> durations);

  int activity_count() const { return static_cast<int>(lengths.size()); }
  int origin() const { return activity_count(); }

  // Orders `arcs` so that pushing them on a network moves few times. They begin in this order.
  void SortArcs();

  double tick = 0;  // In the problem's unit of time.
  std::vector<Ticks> lengths;
  std::vector<Tenure> tenures;  // In order of activity.
  std::vector<int> capacities;  // By the problem's resources; 0 for those left out.
  std::vector<TickArc> arcs;    // Lags too slack to matter are left out.
};

// Whether no calendar or changeover touches `part`, so that its model has the true times.
bool IsModelledExactly(const Problem& problem, const Subproblem& part);

}  // namespace ballast
