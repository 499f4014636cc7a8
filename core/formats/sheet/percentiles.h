// Estimates whose points are percentiles, as in "P10, Most likely, P90". Read as the least and the
// most, they would leave out just the tail that a P80 or a P90 depends on.

#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"

namespace ballast::tables {

// The chances of a draw below the stated ends.
struct Percentiles {
  bool operator==(const Percentiles&) const = default;

  double low = 0;
  double high = 1;
  bool middle_is_median = false;  // And not the mode.
};

// The range of the same shape that has the ends of `stated` at those percentiles. Where that would
// reach below 0, only the high end is kept exactly. Other shapes stay as they are.
absl::StatusOr<v1::Distribution> Widened(v1::Distribution stated, const Percentiles& percentiles);

// The one with that median, and with `high` at that percentile above it.
absl::StatusOr<v1::Distribution> LognormalThrough(double median, double high, double percentile);

}  // namespace ballast::tables
