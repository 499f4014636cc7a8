#pragma once

#include <cstdint>
#include <vector>

#include "core/search/structure.h"

namespace ballast {

// One method's turn at the workers' drafts.
struct Stage {
  enum class Method : uint8_t { kLists, kFlows, kTimetables, kPlans, kSqueeze };

  Method method;
  double steps;     // What it would like, for each worker.
  double share;     // The most that it may take of the time and steps that the round has left.
  double heat = 1;  // In (0, 1]: how much of the draft may be lost.
};

// The stages of a round that begins afresh, from the crudest view of a plan to the most exact. The
// problem has contenders.
std::vector<Stage> ExploringStages(const Structure& structure);

// The stages that improve a good plan. Each begins from the best so far.
std::vector<Stage> RefiningStages(const Structure& structure);

}  // namespace ballast
