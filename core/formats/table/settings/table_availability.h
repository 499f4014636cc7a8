#pragma once

#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/table_resources.h"
#include "core/formats/table/time_style.h"

namespace ballast::tables {

// Tells `resources` of usual capacities, from rows such as "Capacity (Operators),9".
void StateCapacities(const TableSettings& settings, const NumberStyle& style,
                     TableResources& resources, TableFindings& findings);

// Gives resources the capacities of rows such as "Capacity (Operators),16,Mon-Fri,06:00-22:00" and
// "Capacity (Crane),0,from 2027-03-10". Call it once `problem` has its other calendars.
void AddAvailability(const TableSettings& settings, const TableResources& resources,
                     TimeStyle& times, v1::Problem& problem, TableFindings& findings);

}  // namespace ballast::tables
