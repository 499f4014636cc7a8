#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"

namespace ballast {

// In place of an id, it gives a capacity to each resource that a task table lists without one.
inline constexpr char kAnyResource[] = "*";

struct ProblemFile {
  v1::Problem problem;  // As the file states it: it has not been validated.
  Findings findings;    // What was left out or assumed.
};

}  // namespace ballast
