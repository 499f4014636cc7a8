#pragma once

#include <optional>
#include <span>

#include "core/base/step_meter.h"
#include "core/model/conflict.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

// Checks the promises of a plan, with none of the code that makes plans. The problem is in the
// plan's modes. Positions in a plan are valid; nothing else about it is trusted.
//
// A check that takes a `StepMeter` stops if that runs out of time. A fault that it then returns is
// real, but finding none means nothing.

namespace ballast {

// Why `edges` are no partial-order schedule: the modes overspend a budget, or the edges cannot hold
// with the lags, close a circle, or let a resource be overloaded. Under calendars it passes edges
// whose timetable it cannot settle, and leaves those to `CheckRules`.
std::optional<Conflict> CheckEdges(const Problem& problem, std::span<const Edge> edges);

// The same for the edges of `plan`. They need keep only the `OrderedResources`, but no activity may
// need more of another than there is.
std::optional<Conflict> CheckOrder(const Problem& problem, const Plan& plan, StepMeter& meter);

// Why no rules could be derived for `edges`, although they pass `CheckEdges`.
Conflict DescribeCircularEdges(const Problem& problem, std::span<const Edge> edges);

// Why the rules of `plan`, whose edges pass `CheckEdges`, break a promise: they cannot be executed,
// could deadlock, do not make sure of an edge, changeover, earliest start, or forward or foreseen
// link for any durations, or miss a lag at nominal durations. The rules may come in any order, and
// are left in execution order if there is one. If they pass, `keeps_every_lag` says what they prove
// by themselves.
std::optional<Conflict> CheckRules(const Problem& problem, Plan& plan, StepMeter& meter);
std::optional<Conflict> CheckRules(const Problem& problem, Plan& plan);

}  // namespace ballast
