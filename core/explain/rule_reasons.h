#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/explain/usage.h"

namespace ballast {

// Why a start rule is there. proto/ballast/v1/plan.proto gives the meaning of each part.
struct RuleReason {
  // Where several apply, it is the first.
  enum class Kind : uint8_t { kLink, kImplied, kChangeover, kHold, kResource, kFreeze, kHoldBack };

  Kind kind;
  std::optional<int> resource;
};

// One for each of the plan's rules. `problem` is in the modes of the timetable that `usages` are
// of. Short of time, a rule that only follows from others may be taken to hold work back.
std::vector<RuleReason> ExplainRules(const Problem& problem, const History& history,
                                     const Plan& plan, std::span<const Usage> usages,
                                     const Deadline& deadline);

}  // namespace ballast
