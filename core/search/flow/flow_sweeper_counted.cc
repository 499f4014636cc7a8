// The moves of `FlowSweeper` that are priced by counting the paths that they remove and add, which
// serves either cost: a change of mode, and a swap under tardiness.

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/flow/flow_sweeper.h"

namespace ballast {

void FlowSweeper::Count(double head, int node) {
  if (tardiness_) {
    tardiness_->Count(head, node);
  } else {
    counted_ += head * ahead_sum(node);
  }
}

// Counts every path through an activity whose arcs have just changed.
void FlowSweeper::CountAnew(int activity) {
  ahead_sum(activity) = network_.ArcSum(ahead_, activity) * network_.weight(activity);
  if (tardiness_) tardiness_->Refresh(network_, activity);
  Count(network_.ArcSum(behind_, activity), activity);
}

// Whether the paths counted are within the allowance. If not, the move is the caller's to undo.
bool FlowSweeper::Settle(double allowance) {
  const double change = std::exchange(counted_, 0);
  if (!tardiness_) {
    if (change < allowance) NoteChange(change);
    return change < allowance;
  }
  if (!(tardiness_->Change() < std::log1p(allowance))) return false;
  tardiness_->Keep();
  return true;
}

bool FlowSweeper::TryCountedSwap(int first, int second, Random& random) {
  // With these at 0, a sum leaves out the paths through the other of the two.
  behind_sum(first) = 0;
  behind_sum(second) = 0;
  const double first_ahead = ahead_sum(first);
  const double second_ahead = ahead_sum(second);
  const double into_first = network_.ArcSum(behind_, first);
  Count(-into_first, first);
  Count(-network_.ArcSum(behind_, second), second);
  Exchange(first, second);
  CountAnew(first);
  CountAnew(second);
  if (Settle(Allowance(into_first * network_.weight(first) * second_ahead, random))) return true;
  Undo();
  ahead_sum(first) = first_ahead;
  ahead_sum(second) = second_ahead;
  return false;
}

// Takes the activity off its resources, and puts it on those of another mode at the front.
bool FlowSweeper::TryOtherMode(int activity, Random& random) {
  const int old_mode = modes_.modes()[activity];
  const double old_duration = network_.duration(activity);
  const double old_ahead = ahead_sum(activity);
  modes_.Set(activity, modes_.DrawOther(activity, random));
  if (modes_.Overspending() > 0) {
    modes_.Set(activity, old_mode);
    return false;
  }
  const auto old_claims = network_.claims(activity);
  const double into = network_.ArcSum(behind_, activity);
  Count(-into, activity);
  journal_.clear();
  targets_.clear();
  for (const Claim& claim : old_claims) Withdraw(activity, claim);
  const Contention::Usage& usage = modes_.usage(activity);
  network_.SetMode(activity, usage.claims, usage.Length(padding_));
  for (const Claim& claim : usage.claims) Insert(activity, claim);
  CountAnew(activity);
  if (Settle(Allowance(into * old_ahead, random))) return true;
  modes_.Set(activity, old_mode);
  network_.SetMode(activity, old_claims, old_duration);
  Undo();
  ahead_sum(activity) = old_ahead;
  return false;
}

// Passes the claim's units straight from their givers to their takers, who are left in `targets_`.
void FlowSweeper::Withdraw(int activity, const Claim& claim) {
  const auto arc_on = [&](Side side) {
    return *std::ranges::find(network_.flows(side, activity), claim.resource,
                              &PathNetwork::FlowArc::resource);
  };
  for (int left = claim.units; left > 0;) {
    const PathNetwork::FlowArc giver = arc_on(behind_);
    const PathNetwork::FlowArc taker = arc_on(ahead_);
    const int units = std::min(giver.units, taker.units);
    left -= units;
    Transfer({giver.other, activity, claim.resource, -units});
    Transfer({activity, taker.other, claim.resource, -units});
    const double weight = Transfer({giver.other, taker.other, claim.resource, units});
    Count(weight * behind_sum(giver.other), taker.other);
    targets_.push_back(taker.other);
  }
}

// Diverts through the activity the units that cross the front on the shortest paths.
void FlowSweeper::Insert(int activity, const Claim& claim) {
  for (int left = claim.units; left > 0;) {
    const double into = network_.ArcSum(behind_, activity);
    const double onward = network_.ArcSum(ahead_, activity);
    Crossing cheapest{};
    double least = kInfinity;
    for (const Crossing& crossing : front_.crossings(claim.resource)) {
      if (crossing.ahead == activity) continue;
      const double cost =
          (behind_sum(crossing.behind) * onward + into * ahead_sum(crossing.ahead)) /
          std::min(left, crossing.units);
      if (cheapest.units > 0 && cost >= least) continue;
      least = cost;
      cheapest = crossing;
    }
    const int units = std::min(left, cheapest.units);
    left -= units;
    const double weight = Transfer({cheapest.behind, cheapest.ahead, claim.resource, -units});
    Count(weight * behind_sum(cheapest.behind), cheapest.ahead);
    Transfer({cheapest.behind, activity, claim.resource, units});
    Transfer({activity, cheapest.ahead, claim.resource, units});
  }
}

}  // namespace ballast
