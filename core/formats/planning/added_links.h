#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/plan.pb.h"
#include "core/findings/findings.h"
#include "core/formats/planning/schedule.h"

namespace ballast::planning {

// The name of a milestone that carries an added link.
inline constexpr const char* kHandoverName = "Resource handover (added by Ballast)";

// A finish-to-start link without a lag.
struct AddedLink {
  const Task* predecessor = nullptr;
  const Task* successor = nullptr;
  bool needs_milestone =
      false;  // Between the two, as the file has a link there and allows no more.
};

// The links that carry `plan` into the schedule's planning tool. `findings` is told what they lose.
absl::StatusOr<std::vector<AddedLink>> LinksFor(const v1::Plan& plan, const Schedule& schedule,
                                                Findings& findings);

}  // namespace ballast::planning
