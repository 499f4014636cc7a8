#pragma once

#include <functional>

#include "absl/status/statusor.h"
#include "core/api/task.h"
#include "server/store/job_store.h"

namespace ballast {

// Does one attempt at a job, on the calling thread. An error or an exception fails the job.
// `control.max_seconds` is left for the runner to set.
using JobRunner = std::function<absl::StatusOr<v1::Result>(const ClaimedJob&, TaskControl control)>;

}  // namespace ballast
