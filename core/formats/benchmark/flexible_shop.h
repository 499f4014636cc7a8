#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

namespace ballast {

// Whether the line is "jobs machines" and a mean number of choices, as only this format begins.
bool HasFlexibleShopCounts(const Line& line);

// Whether the line holds exactly one job of this format.
bool IsFlexibleJob(const Line& line);

// Reads a flexible job shop (.fjs). After the counts, each job has its number of steps, and each
// step its number of choices and as many "machine duration" pairs.
absl::StatusOr<v1::Problem> ReadFlexibleShop(Lines lines, const Limits& limits);

}  // namespace ballast
