#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/search/flow/path_network.h"
#include "core/search/traits.h"

namespace ballast {

// Units on their way from a node behind the front of a sweep to one ahead of it.
struct Crossing {
  int behind;
  int ahead;
  int resource;
  int units;
};

// The handovers that cross the front of a sweep. Any two of one resource can trade ends without
// closing a cycle. A unary resource has only one at a time, so its handovers are left out
// unless a change of mode may need them.
class Front {
 public:
  using Arcs = std::span<const PathNetwork::FlowArc>;

  explicit Front(const Traits& traits)
      : traits_(&traits),
        tracks_all_(traits.problem().uses(kChoices)),
        crossings_(traits.problem().resource_count()) {}

  std::span<const Crossing> crossings(int resource) const { return crossings_[resource]; }

  // Puts the front just past the resource's `terminal`, whose arcs lead `onward`.
  void Begin(int resource, int terminal, Arcs onward) {
    crossings_[resource].clear();
    Add(terminal, onward);
  }

  // Moves the front past `activity`. Returns whether it shares any resource with others.
  bool Pass(int activity, std::span<const Claim> claims, Arcs onward) {
    bool shares = false;
    for (const Claim& claim : claims) {
      if (!Tracks(claim.resource)) continue;
      shares |= !traits_->is_unary(claim.resource);
      std::erase_if(crossings_[claim.resource],
                    [&](const Crossing& crossing) { return crossing.ahead == activity; });
    }
    if (shares || tracks_all_) Add(activity, onward);
    return shares;
  }

  // Adds the units of `change`, which may be negative.
  void Update(const Crossing& change) {
    if (!Tracks(change.resource)) return;
    std::vector<Crossing>& crossings = crossings_[change.resource];
    const auto crossing = std::ranges::find_if(crossings, [&](const Crossing& other) {
      return other.behind == change.behind && other.ahead == change.ahead;
    });
    if (crossing == crossings.end()) {
      crossings.push_back(change);
    } else if ((crossing->units += change.units) == 0) {
      *crossing = crossings.back();
      crossings.pop_back();
    }
  }

 private:
  bool Tracks(int resource) const { return tracks_all_ || !traits_->is_unary(resource); }

  void Add(int node, Arcs onward) {
    for (const PathNetwork::FlowArc& arc : onward) {
      if (!Tracks(arc.resource)) continue;
      crossings_[arc.resource].push_back({node, arc.other, arc.resource, arc.units});
    }
  }

  const Traits* traits_;
  bool tracks_all_;
  std::vector<std::vector<Crossing>> crossings_;  // By resource.
};

}  // namespace ballast
