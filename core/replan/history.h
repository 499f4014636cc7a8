#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// What is known of one activity. Its times are no later than now.
struct Actuals {
  std::optional<double> start;
  std::optional<double> finish;  // Only with `start`.

  // Only if it is running.
  std::optional<Distribution> remaining;
};

// How far a project has come. An activity that has started has at most one mode.
struct History {
  bool HasBegun() const;

  bool HasStarted(int activity) const {
    return activity != kOrigin && activities[activity].start.has_value();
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
};

// The working time of `calendar` in `range`. If it is null, all time counts.
double WorkBetween(const Calendar* calendar, Interval range);

// How much of its duration a running activity has used: working time, if it pauses for breaks.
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
std::vector<std::string> DescribeOverloads(const Problem& problem, const History& history);

}  // namespace ballast
