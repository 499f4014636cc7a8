#pragma once

#include "core/formats/table/open_tasks.h"

namespace ballast::tables {

// Gives the resources the changeovers and the initial families of the settings, once the activities
// are read. One that names no resource is for each machine that has none of its own.
void AddChangeovers(OpenTasks& table);

}  // namespace ballast::tables
