#pragma once

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/table/columns.h"

namespace ballast {

// Sets the duration, dates and actuals that `row` states. If it states no duration, none is set.
absl::Status ReadRowTimes(const CsvRow& row, const Columns& columns, NumberStyle& style,
                          v1::Activity& activity);

}  // namespace ballast
