#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast {

// A condition for starting `activity` that needs only the past.
struct StartRule {
  enum class Kind : uint8_t { kAfterStart, kAfterFinish, kWaitForFinish };

  int activity;
  int reference;  // kOrigin only with kAfterStart.
  Kind kind;
  double delay;  // Not negative.

  // When the rule allows the start, given the start and finish of `reference`.
  double AllowedAt(double start, double finish) const {
    if (kind == Kind::kAfterFinish) return finish + delay;
    return kind == Kind::kAfterStart ? start + delay : std::min(finish, start + delay);
  }

  friend bool operator==(const StartRule&, const StartRule&) = default;
};

// A partial-order schedule and the rules to execute it. proto/ballast/v1/plan.proto lists the
// promises that it keeps.
struct Plan {
  std::vector<Edge> edges;

  // In execution order: the rules of one activity are adjacent, and come before every rule that
  // refers to that activity.
  std::vector<StartRule> rules;

  // Whether it is proven that no possible durations make the rules miss a lag.
  bool keeps_every_lag = false;
};

// Start times when each activity starts as soon as its rules, in execution order, allow.
std::vector<double> Execute(std::span<const StartRule> rules, std::span<const double> durations);

// The last finish, or 0 if there are no activities.
double Makespan(std::span<const double> starts, std::span<const double> durations);

}  // namespace ballast
