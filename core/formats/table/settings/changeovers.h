#pragma once

#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/table_resources.h"
#include "core/formats/table/time_style.h"

namespace ballast::tables {

// Gives the resources of `problem`, whose activities are read, the changeovers and the initial
// families of the settings. One that names no resource is for each machine that has none of its
// own.
void AddChangeovers(const TableSettings& settings, const TableResources& resources,
                    const Limits& limits, TimeStyle& times, v1::Problem& problem,
                    TableFindings& findings);

}  // namespace ballast::tables
