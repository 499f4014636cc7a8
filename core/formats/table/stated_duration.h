#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/table/columns.h"

namespace ballast {

// The times that one row states, in the problem's unit. A variance is there as its root.
using StatedTimes = std::map<Role, double>;

std::optional<double> FirstOf(const StatedTimes& times, std::initializer_list<Role> roles);

// `times` with each duration multiplied by `factor`, and then lengthened by `extra`.
StatedTimes Stretched(StatedTimes times, double factor, double extra = 0);

// Sets the duration that `times` make, if they make any. `shape` is the row's distribution, and
// `preferred` the table's for the rows that it fits. Either may be empty.
absl::Status SetStatedDuration(std::string shape, const std::string& preferred, StatedTimes times,
                               const Columns& columns, v1::Activity& activity);

}  // namespace ballast
