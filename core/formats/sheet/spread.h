#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/columns.h"

namespace ballast::tables {

// The times that one row states, in the problem's unit. A variance is there as its root.
using StatedTimes = std::map<Role, double>;

std::optional<double> FirstOf(const StatedTimes& times, std::initializer_list<Role> roles);

// The distribution that `times` make. It has no kind if they make none. `shape` is the row's, and
// `preferred` the table's for the rows that it fits. Either may be empty.
absl::StatusOr<v1::Distribution> SpreadOf(StatedTimes times, std::string shape,
                                          const std::string& preferred, const Columns& columns);

// Whether `keyword` names a shape.
bool IsShape(const std::string& keyword);

}  // namespace ballast::tables
