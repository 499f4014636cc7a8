#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

namespace ballast {

// Reads "jobs machines", then a line for each job of "machine duration" pairs. Jobs may differ in
// length, and may visit a machine twice.
absl::StatusOr<v1::Problem> ReadOrLibraryJobShop(Lines lines, const Limits& limits);

// Whether the counts of jobs and machines are followed by just two matrices of that size:
// Taillard's layout without the words "Times" and "Machines".
bool IsUntitledTaillard(Lines lines);
absl::StatusOr<v1::Problem> ReadUntitledTaillard(Lines lines, const Limits& limits);

// Whether the lines are in Taillard's layout, or are OR-Library instances under "instance NAME".
bool IsJobShopBundle(Lines lines);

// `instance` is a name or a position from 1. It may be empty if the bundle holds only one.
absl::StatusOr<v1::Problem> ReadJobShopBundle(Lines lines, const std::string& instance,
                                              const Limits& limits);

}  // namespace ballast
