#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/base/warning.h"
#include "core/model/problem.h"

namespace ballast {

// What is known of one activity. Its times are no later than now.
struct Actuals {
  std::optional<double> start;
  std::optional<double> finish;  // Only with `start`.

  // Only if it is running.
  std::optional<Distribution> remaining;
  std::vector<Interval> pauses;  // For lack of units, in order. One that is not over has no end.
};

// proto/ballast/v1/plan.proto gives the meaning of each part.
struct Changeover {
  int resource;
  int activity;  // kOrigin if it is for none.
  int from;
  int to;
  Interval span;
  double time;
};

// How far a project has come. An activity that has started has at most one mode.
struct History {
  bool HasBegun() const;

  bool HasStarted(int activity) const {
    return activity != kOrigin && activities[activity].start.has_value();
  }
  bool IsPaused(int activity) const {
    const std::vector<Interval>& pauses = activities[activity].pauses;
    return !pauses.empty() && pauses.back().end > now;
  }
  bool HasFinished(int activity) const { return activities[activity].finish.has_value(); }
  bool IsRunning(int activity) const { return HasStarted(activity) && !HasFinished(activity); }

  // When `event` happened, if it has.
  std::optional<double> TimeOf(Event event) const {
    if (event.activity == kOrigin) return 0;
    const Actuals& actuals = activities[event.activity];
    return event.end == End::kStart ? actuals.start : actuals.finish;
  }

  // Times up to `now` that differ by no more than this are equal.
  double tolerance() const { return kRelativeTolerance * now; }

  double now = 0;
  std::vector<Actuals> activities;  // One for each of the problem's.

  // By idle machine: the latest that has begun since its last use. There have been no others.
  std::map<int, Changeover> changeovers;
};

// The working time of `calendar` in `range`. If it is null, all time counts.
double WorkBetween(const Calendar* calendar, Interval range);

// The time in `range` that counts towards an activity's duration: working time, if it pauses for
// breaks.
double WorkingTimeIn(const Problem& problem, int activity, Interval range);

// How much of its duration a running activity has used.
double TimeSpent(const Problem& problem, const History& history, int activity);

// Units of a renewable resource that started work has taken.
struct PastClaim {
  int activity;
  Claim claim;
  double start;
  double release;  // Infinite if they are not yet given back.
};

std::vector<PastClaim> PastClaims(const Problem& problem, const History& history);

// For each resource, the one of `claims` that ends last, if there is any.
std::vector<std::optional<PastClaim>> LastClaims(const Problem& problem,
                                                 const std::vector<PastClaim>& claims);

// For each resource, the units that started work has used up. Only a consumable one has any.
std::vector<int64_t> UnitsUsedUp(const Problem& problem, const History& history);

// A warning for each resource that the work so far has overloaded.
Warnings DescribeOverloads(const Problem& problem, const History& history);

}  // namespace ballast
