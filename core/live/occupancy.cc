#include "core/live/occupancy.h"

#include "core/base/infinity.h"

namespace ballast {

Occupancy::Occupancy(const Problem& problem, const History& history)
    : problem_(problem), taken_(problem.resource_count()), holds_until_(problem.activity_count()) {
  for (const PastClaim& past : PastClaims(problem, history)) {
    if (past.release == kInfinity) Take(past.claim, history.HasFinished(past.activity));
  }
}

bool Occupancy::HasRoomFor(int activity, const Claim& claim) const {
  int64_t load = taken_[claim.resource] + claim.units;
  for (const Claim& hold : holds_until_[activity]) {
    if (hold.resource == claim.resource && hold.release.end == End::kStart) load -= hold.units;
  }
  return load <= problem_.capacity(claim.resource);
}

bool Occupancy::Start(int activity) {
  const bool finishes = !problem_.can_take_time(activity);
  for (const Claim& claim : problem_.claims(activity)) Take(claim, finishes);
  bool gives_back = false;
  for (const Claim& hold : holds_until_[activity]) {
    if (hold.release.end == End::kFinish && !finishes) continue;
    taken_[hold.resource] -= hold.units;
    gives_back = true;
  }
  return gives_back;
}

// Work that is running keeps its units, whatever else starts.
void Occupancy::Take(const Claim& claim, bool has_holder_finished) {
  taken_[claim.resource] += claim.units;
  if (has_holder_finished) holds_until_[claim.release.activity].push_back(claim);
}

}  // namespace ballast
