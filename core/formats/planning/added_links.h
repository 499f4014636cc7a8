#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/plan.pb.h"
#include "core/findings/findings.h"
#include "core/formats/planning/forward_pass.h"
#include "core/formats/planning/levelling.h"

namespace ballast::planning {

// How a link that Ballast has added is marked, and the name of a milestone that carries one.
inline constexpr const char* kExportMark = "Added by Ballast";
inline constexpr const char* kHandoverName = "Resource handover (added by Ballast)";

// A link into a start.
struct AddedLink {
  const ToolTask* predecessor = nullptr;
  const ToolTask* successor = nullptr;
  bool from_start = false;
  double lag = 0;  // In working hours.
  bool needs_milestone =
      false;  // Between the two, as the file has a link there and allows no more.
};

// What an export does to a file.
struct Changes {
  std::vector<AddedLink> added;
  std::vector<const ToolLink*> removed;  // Of an earlier export.
  std::vector<const ToolTask*> removed_milestones;
};

// The changes that carry `plan` into the planning tool. It is a plan for the problem of `reading`,
// which was made under `rules`. Fails if links cannot carry it.
absl::StatusOr<Changes> ChangesFor(const v1::Plan& plan, const Reading& reading,
                                   const Levelling& levelling, const Rules& rules,
                                   const Timekeeper& keeper, Findings& findings);

}  // namespace ballast::planning
