#pragma once

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

// What the project benchmark formats share: activities known by their numbers, resources R1, R2,
// ..., and a dummy activity at each end.

namespace ballast {

// Fails unless the counts, which are those on `line`, are possible and within the limits.
absl::Status CheckCounts(int line, int64_t activities, int resources, const Limits& limits);

// In PSPLIB and ProGen/max, an activity's rows begin with its number, its modes or mode, and one
// more figure.
inline constexpr int kLeadingColumns = 3;

// Fails unless `row` begins so, with this `number`. `noun` is the format's word for an activity.
absl::Status CheckRowStart(const NumberRow& row, const char* noun, int number);

void AddResources(std::span<const int> capacities, v1::Problem& problem);
void AddActivity(int number, int duration, std::span<const int> demands, v1::Problem& problem);
void AddLink(int predecessor, int successor, v1::LinkType type, int min_lag, v1::Problem& problem);

struct NumberedMode {
  int duration = 0;
  std::vector<int> demands;
};

// An activity of a project whose links are all finish-to-start.
struct NumberedJob {
  int line = 0;                     // Where its successors are listed.
  std::vector<NumberedMode> modes;  // At least one.
  std::vector<int> successors;      // Counted from 1.
};

// The first and last jobs are left out if they are dummies. The last `budgets` of the resources are
// consumable, and named N1, N2, ... With those, or with any choice, every activity has modes.
absl::StatusOr<v1::Problem> ProjectOf(std::span<const NumberedJob> jobs,
                                      std::span<const int> capacities, int budgets,
                                      const Limits& limits);

}  // namespace ballast
