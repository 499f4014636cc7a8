#pragma once

#include "core/formats/table/open_tasks.h"

namespace ballast::tables {

// Tells the resources of usual capacities, from rows such as "Capacity (Operators),9".
void StateCapacities(OpenTasks& table);

// Gives resources the capacities of rows such as "Capacity (Operators),16,Mon-Fri,06:00-22:00" and
// "Capacity (Crane),0,from 2027-03-10". Call it once the problem has its other calendars.
void AddAvailability(OpenTasks& table);

}  // namespace ballast::tables
