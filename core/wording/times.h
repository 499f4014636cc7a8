#pragma once

#include <string>

#include "core/model/problem.h"

namespace ballast {

// A point in time on the user's own clock: `2027-03-05 15:30` if the problem has dates, or `14.5`.
std::string DescribeTime(const Problem& problem, double time);

// `4`, `4 hours` if the problem has a unit, and `4 hours of working time` if it counts a calendar.
std::string DescribeLength(const Problem& problem, double length, int calendar = kElapsed);

}  // namespace ballast
