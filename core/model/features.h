#pragma once

#include <cstdint>

namespace ballast {

// What a problem can have beyond plain RCPSP/max, as a set. A stage, bound or proof that does not
// hold for some of them names those in its header, and is then left out or given a simpler view.
enum Features : uint16_t {
  kNoFeatures = 0,
  kCalendars = 1 << 0,      // Some activity, lag or changeover stops for time off.
  kForeseenLinks = 1 << 1,  // Some start looks ahead to durations.
  kChoices = 1 << 2,        // Some activity has several modes.
  kBudgets = 1 << 3,        // Some resource is consumable.
  kHolds = 1 << 4,          // Some claim outlasts its activity.
  kChangeovers = 1 << 5,    // Some resource needs time between users.
  kRelativeRisks = 1 << 6,  // Some risk event multiplies durations.
  kAvailability = 1 << 7,   // Some capacity varies.
  kOverruns = 1 << 8,       // Some work goes on even if its units are gone.
};

constexpr Features operator|(Features first, Features second) {
  return static_cast<Features>(uint16_t{first} | uint16_t{second});
}

}  // namespace ballast
