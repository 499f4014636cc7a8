#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/api/validation.h"
#include "core/base/deadline.h"
#include "core/base/limits.h"

// The core's front door: messages in, messages out.

namespace ballast {

// How a caller follows and stops a running task. Callbacks come from one thread at a time, and must
// return quickly.
struct TaskControl {
  // For work that begins now, with this time limit in seconds.
  Deadline DeadlineFor(std::optional<double> time_limit) const {
    const Deadline deadline(time_limit, cancel);
    return max_seconds ? deadline.Within(*max_seconds) : deadline;
  }

  // Ends the search within 100 ms. The best plan so far is still certified.
  std::stop_token cancel;

  // Lowers the options' time limit. Unlike that limit, it does not keep a stalled search going.
  std::optional<double> max_seconds;

  // Called at once for the first plan and for a change of phase, otherwise about ten times a
  // second.
  std::function<void(const v1::Progress&)> on_progress;

  // Called with the best plan when it has changed, at the pace of `PlanFeed`. A task given that
  // plan as `start_from` ends with one that is no worse.
  std::function<void(const v1::Plan&)> on_plan;
};

// A valid request, ready to run. Immutable, and cheap to copy.
class Task {
 public:
  // Both fail with INVALID_ARGUMENT, naming the field and the cause. A task is fitted to the memory
  // that `limits` allow, if it can be.
  static absl::StatusOr<Task> ForSolving(const v1::Problem& problem,
                                         const v1::SolveOptions& options,
                                         const Limits& limits = {});
  static absl::StatusOr<Task> ForEvaluating(const v1::Problem& problem, const v1::Plan& plan,
                                            const v1::SolveOptions& options,
                                            const Limits& limits = {});

  // Blocks until the result is ready. The time limit counts from this call, and leaves a little for
  // the messages.
  v1::Result Run(const TaskControl& control = {}) const;

 private:
  struct State;
  explicit Task(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

}  // namespace ballast
