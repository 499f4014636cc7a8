#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/findings/findings.h"
#include "core/formats/planning/forward_pass.h"

namespace ballast::planning {

// The resources whose limits bind, in the problem's terms.
struct Levelling {
  // So many of the problem's units of a pool that binds.
  int UnitsOf(int pool, double units) const;

  std::vector<std::optional<v1::Resource>> resources;  // By pool.
  std::vector<v1::Calendar> shifts;                    // That their limits follow.
  std::vector<bool> is_levelled;                       // By task: whether it needs any of them.
};

// Decides by the request, and by the file as its tool has `scheduled` it.
absl::StatusOr<Levelling> ChooseLevelling(const Reading& scheduled, const Timekeeper& keeper,
                                          const v1::ImportProblemRequest& request,
                                          Findings& findings);

}  // namespace ballast::planning
