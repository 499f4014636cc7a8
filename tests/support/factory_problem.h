// A factory as a planning system would state it, for tests and benchmarks that go through the API.

#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/base/random.h"

namespace ballast {

// So many orders of four or five operations, in minutes from a Monday at 06:00. They come at the
// rate of 160 a week, which keeps 20 machines busy. If it `is_crewed`, each operation needs an
// operator, of whom there are fewer at night, and batches wait in their tanks until they are
// packed.
v1::Problem FactoryProblem(int orders, bool is_crewed, Random& random);

// Adds an order that is released now, weighs much, and has little slack. Returns the id of its last
// operation, which has its due date.
std::string AddRushOrder(v1::Problem& factory, Random& random);

}  // namespace ballast
