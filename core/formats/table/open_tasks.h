#pragma once

#include "core/formats/sheet/open_table.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/table_resources.h"

namespace ballast::tables {

// A task table whose settings are read, with the problem that it is becoming.
struct OpenTasks : OpenTable {
  const TableSettings& settings;
  const TableCalendars& calendars;
  const Limits& limits;
  TableResources& resources;
  TimeStyle& times;
  v1::Problem& problem;
};

}  // namespace ballast::tables
