#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// A problem with rules for it that were made without any search.
struct PlannedProblem {
  ProblemData data;
  Plan plan;
};

// Any of the seven shapes, often skewed, with a mean of a few times `scale`.
Shape RandomShape(Random& random, double scale = 1);

// Activities of every shape under rules of every kind, with shared ancestors and no resources. Each
// rule but a wait is also a link. Further lags and dates hold at nominal durations, and can be
// missed at others.
PlannedProblem RandomNetwork(int activities, Random& random, double scale = 1);

// A `RandomJobShop` in which each machine takes the operation that can start first.
PlannedProblem DispatchedJobShop(int jobs, int machines, double spread, Random& random);

// Activities one after another.
PlannedProblem Series(const std::vector<Shape>& durations);

}  // namespace ballast
