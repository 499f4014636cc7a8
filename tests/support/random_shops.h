#pragma once

#include "core/base/random.h"
#include "core/model/problem.h"

// Problems of each kind that the search must handle. Each always has a plan.

namespace ballast {

// Activities on one unary and two larger resources, with a deviation of `spread` times each mean.
ProblemData RandomProject(int activities, bool with_max_lags, double spread, Random& random);

// A network of even width, in which each activity draws on about three of four pools of units.
// About six can run at once.
ProblemData RandomPoolProject(int activities, double spread, Random& random);

// Each of these adds one feature to a `RandomJobShop` or a `RandomProject`.

// Every activity gets a second mode, on other resources and with another duration.
ProblemData WithSecondModes(ProblemData data, Random& random);

// The first mode of each activity costs more, and the budget pays for about half of those.
ProblemData WithBudget(ProblemData data);

// Three families, with changeovers of up to `longest` on every unary resource.
ProblemData WithFamilies(ProblemData data, double longest, Random& random);

// No buffers: each activity with a successor keeps its resources until that one starts.
ProblemData WithoutBuffers(ProblemData data);

// Each activity without a successor is due at `share` times the work that leads to it.
ProblemData WithDueDates(ProblemData data, double share, Random& random);

}  // namespace ballast
