// A plan for spreadsheets, as RFC 4180 CSV. Each file begins with a byte-order mark, without which
// Excel does not read UTF-8. No cell can run as a formula.

#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"

namespace ballast {

// One row an activity, in the problem's order.
std::string ScheduleCsv(const v1::Problem& problem, const v1::Result& result);

// For each resource that is given back, a row for each activity that uses it, in order of start.
std::string MachineListCsv(const v1::Problem& problem, const v1::Result& result);

}  // namespace ballast
