#include "client/report/claims.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <unordered_map>
#include <utility>

namespace ballast::report {
namespace {

PlanEvent ReleaseOf(const PlanView& plan, const v1::ActivityForecast& activity,
                    const std::string& resource) {
  for (const v1::Hold& hold : plan.FindActivity(activity.id()).holds()) {
    if (!hold.resources().empty() && std::ranges::count(hold.resources(), resource) == 0) continue;
    const v1::ActivityForecast& until = plan.FindForecast(hold.until());
    const bool is_start = hold.end() == v1::Hold::END_START;
    return {hold.until(), is_start, is_start ? until.nominal_start() : until.nominal_finish()};
  }
  return {activity.id(), /*is_start=*/false, activity.nominal_finish()};
}

void SetChangeovers(const PlanView& plan, ResourceUse& use) {
  using Families = std::pair<std::string_view, std::string_view>;
  std::map<Families, double> listed;
  for (const v1::Resource::Changeover& changeover : use.resource->changeovers()) {
    listed[{changeover.from(), changeover.to()}] = changeover.time();
  }
  std::string_view from = use.resource->initial_family();
  for (Claim& claim : use.claims) {
    const std::string_view to = plan.FindActivity(claim.activity->id()).family();
    if (const auto found = listed.find({from, to}); found != listed.end()) {
      claim.changeover = found->second;
    } else if (!from.empty() && !to.empty() && from != to) {
      claim.changeover = use.resource->default_changeover();
    }
    from = to;
  }
}

}  // namespace

std::vector<ResourceUse> FindResourceUses(const PlanView& plan) {
  std::unordered_map<std::string, std::vector<Claim>> claims;  // By resource id.
  for (const v1::ActivityForecast& activity : plan.result().activities()) {
    for (const auto& [id, units] : plan.DemandsOf(activity.id())) {
      const Claim claim{&activity, units, ReleaseOf(plan, activity, id)};
      if (activity.nominal_finish() > activity.nominal_start() || claim.is_held() ||
          plan.FindResource(id).consumable()) {
        claims[id].push_back(claim);
      }
    }
  }
  std::vector<ResourceUse> uses;
  for (const v1::Resource& resource : plan.problem().resources()) {
    ResourceUse use{&resource, std::move(claims[resource.id()])};
    if (use.claims.empty()) continue;
    std::ranges::stable_sort(use.claims, {}, [](const Claim& claim) {
      return std::pair(claim.activity->nominal_start(), claim.release.time);
    });
    SetChangeovers(plan, use);
    uses.push_back(std::move(use));
  }
  return uses;
}

double BusyShare(const PlanView& plan, const ResourceUse& use) {
  double claimed = 0;
  for (const Claim& claim : use.claims) {
    const double start = std::max(claim.activity->nominal_start(), plan.origin());
    claimed += claim.units * std::max(0.0, claim.release.time - start);
  }
  const double length = plan.result().nominal_makespan() - plan.origin();
  return claimed > 0 ? claimed / (length * use.resource->capacity()) : 0;
}

}  // namespace ballast::report
