#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace ballast {

struct Instance {
  std::string set;  // J10, J20 or J30.
  int number;       // The n of PSPn.SCH.
  ProblemData data;

  // The problem with every positive duration made normal, with this deviation.
  Problem WithSigma(double sigma) const;
};

// Reads the PSPn.SCH files in the folders j10, j20 and j30 of `folder`, in order. Letter case does
// not matter.
absl::StatusOr<std::vector<Instance>> ReadBenchmarkSets(const std::filesystem::path& folder);

}  // namespace ballast
