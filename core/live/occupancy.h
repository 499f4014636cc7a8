#pragma once

#include <cstdint>
#include <vector>

#include "core/replan/history.h"

namespace ballast {

// The state of the resources at one instant, while work is being started in it.
class Occupancy {
 public:
  // `problem` outlives it.
  Occupancy(const Problem& problem, const History& history);

  // Whether a claim of `activity` fits, once the holds that end with its start are over.
  bool HasRoomFor(int activity, const Claim& claim) const;

  // One that can take no time also finishes. Returns whether any units are given back.
  bool Start(int activity);

 private:
  void Take(const Claim& claim, bool has_holder_finished);

  const Problem& problem_;
  std::vector<int64_t> taken_;
  std::vector<std::vector<Claim>> holds_until_;  // By the activity whose start or finish ends them.
};

}  // namespace ballast
