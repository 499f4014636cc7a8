// A plan for spreadsheets. The problem and the result must outlive the sheet.

#pragma once

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"
#include "core/report/sheet.h"

namespace ballast {

// One row an activity, in the problem's order.
Sheet ScheduleSheet(const v1::Problem& problem, const v1::Result& result);

// For each resource that is given back, a row for each activity that uses it, in order of start.
Sheet MachineListSheet(const v1::Problem& problem, const v1::Result& result);

}  // namespace ballast
