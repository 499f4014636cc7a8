#include "client/report/claims.h"

#include <algorithm>
#include <iterator>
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

// The times at which an activity that has started does not work. They may overlap.
std::vector<Interval> StopsOf(const Narrator& narrator, const v1::ActivityForecast& activity) {
  std::vector<Interval> stops;
  for (const auto& pause : activity.nominal_pauses()) stops.push_back({pause.start(), pause.end()});
  const auto on_break = narrator.FindActivity(activity.id()).on_break();
  for (const std::string& id : narrator.CalendarsOf(activity.id())) {
    if (on_break == v1::Activity::ON_BREAK_RUN_THROUGH || !narrator.calendars().contains(id))
      continue;
    const Interval run{std::max(0.0, activity.nominal_start()), activity.nominal_finish()};
    std::ranges::copy(narrator.calendars().at(id).BreaksIn(run), std::back_inserter(stops));
  }
  std::ranges::sort(stops, {}, &Interval::start);
  return stops;
}

double AreaOf(const Profile& profile) {
  double area = 0;
  double before = 0;
  for (const auto& [time, units] : profile) area += time * (std::exchange(before, units) - units);
  return area;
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

Profile LoadOf(const Narrator& narrator, const ResourceUse& use, double from) {
  Profile load = {{from, 0}};  // At first, the changes.
  for (const Claim& claim : use.claims) {
    double since = std::max(from, claim.activity->nominal_start());
    const auto use_until = [&](double until) {
      if (until <= since) return;
      load[since] += claim.units;
      load[until] -= claim.units;
    };
    if (!use.resource->availability().empty()) {
      for (const Interval stop : StopsOf(narrator, *claim.activity)) {
        use_until(stop.start);
        since = std::max(since, stop.end);
      }
    }
    use_until(claim.release.time);
  }
  double units = 0;
  for (auto& [time, change] : load) change = units += change;
  return load;
}

Profile CapacityOf(const Narrator& narrator, const v1::Resource& resource, Interval range) {
  constexpr double kMostCycles = 5000;  // Over more, the highest capacity stands for all.
  Profile capacity = {{range.start, MostUnitsOf(resource)}};
  const Availability* availability = narrator.FindAvailability(resource.id());
  if (availability != nullptr && (availability->cycle() == 0 ||
                                  range.end - range.start < kMostCycles * availability->cycle())) {
    for (const Availability::Spell& spell :
         availability->In({std::max(0.0, range.start), range.end})) {
      capacity[spell.start] = spell.units;
    }
  }
  capacity[range.end] = 0;
  return capacity;
}

double BusyShare(const Narrator& narrator, const ResourceUse& use) {
  const Interval left{narrator.origin(), narrator.result().nominal_makespan()};
  const double used = AreaOf(LoadOf(narrator, use, left.start));
  return used > 0 ? used / std::max(used, AreaOf(CapacityOf(narrator, *use.resource, left))) : 0;
}

}  // namespace ballast::report
