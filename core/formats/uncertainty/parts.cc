#include "core/formats/uncertainty/parts.h"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "core/formats/schedule/durations.h"

namespace ballast {
namespace {

const v1::Distribution& WorkLeftOf(const v1::Activity& activity) {
  return activity.has_remaining() ? activity.remaining() : activity.duration();
}

absl::flat_hash_map<std::string_view, int> PositionsIn(const v1::Problem& problem) {
  absl::flat_hash_map<std::string_view, int> positions;
  for (int i = 0; i < problem.activities_size(); ++i) positions[problem.activities(i).id()] = i;
  return positions;
}

}  // namespace

PartFollower::PartFollower(const v1::Problem& problem) {
  const auto positions = PositionsIn(problem);
  for (int i = 0; i < problem.activities_size(); ++i) {
    const v1::Activity& part = problem.activities(i);
    const auto whole = positions.find(part.imported().part_of());
    if (part.imported().part_of().empty() || whole == positions.end()) continue;
    const double share =
        WorkLeftOf(part).fixed() / WorkLeftOf(problem.activities(whole->second)).fixed();
    if (share > 0 && std::isfinite(share)) parts_[whole->second].push_back({i, share});
  }
}

void PartFollower::Follow(v1::Problem& problem) const {
  if (parts_.empty()) return;
  for (const auto& [position, parts] : parts_) {
    const v1::Activity& whole = problem.activities(position);
    v1::Correlation together;
    together.set_coefficient(1);
    together.add_activities(whole.id());
    for (const Part& part : parts) {
      v1::Activity& activity = *problem.mutable_activities(part.position);
      *(activity.has_remaining() ? activity.mutable_remaining() : activity.mutable_duration()) =
          Stretched(WorkLeftOf(whole), part.share);
      together.add_activities(activity.id());
    }
    if (!WorkLeftOf(whole).has_fixed()) *problem.add_correlations() = together;
  }
  const auto positions = PositionsIn(problem);
  for (v1::RiskEvent& risk : *problem.mutable_risk_events()) {
    for (int k = 0, count = risk.activities_size(); k < count; ++k) {
      const auto whole = positions.find(risk.activities(k));
      if (whole == positions.end() || !parts_.contains(whole->second)) continue;
      // Days lost do not keep a crane for longer than its lift.
      for (const Part& part : parts_.at(whole->second)) {
        const std::string& id = problem.activities(part.position).id();
        if ((risk.relative() || part.share >= 1) && std::ranges::count(risk.activities(), id) == 0)
          risk.add_activities(id);
      }
    }
  }
}

}  // namespace ballast
