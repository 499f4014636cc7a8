#pragma once

#include <optional>

#include "server/base/seconds.h"
#include "server/jobs/job_runner.h"

namespace ballast {

// The most that one job may use. Unset means no cap.
struct JobCaps {
  std::optional<int> threads;
  std::optional<Seconds> time;  // Over all its attempts.
  int64_t bytes = Limits().max_job_bytes;
};

// Runs jobs with the real solver. An attempt after the first starts from the saved plan, with the
// time and iterations that are left, and reports progress as if there had been no break.
JobRunner SolverRunner(const JobCaps& caps);

}  // namespace ballast
