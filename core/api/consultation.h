#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/api/task.h"
#include "core/base/limits.h"

namespace ballast {

// A valid request of ConsultPlan, ready to answer. Immutable, and cheap to copy.
class Consultation {
 public:
  // Fails with INVALID_ARGUMENT, naming the field and the cause. It checks the plan, and fails with
  // DEADLINE_EXCEEDED or CANCELLED if that or, in `Run`, a revision that it needs is cut short.
  static absl::StatusOr<Consultation> Of(const v1::ConsultPlanRequest& request,
                                         const Limits& limits = {},
                                         const TaskControl& control = {});

  // Whether `Run` will neither search nor simulate, and so costs less than checking the request.
  bool is_quick() const;

  // It has what `Of` has left of the time limit, and reports neither progress nor plans.
  absl::StatusOr<v1::ConsultPlanResponse> Run(const TaskControl& control = {}) const;

 private:
  struct State;
  explicit Consultation(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

}  // namespace ballast
