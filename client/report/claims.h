// Who has each resource, and when, if every duration is nominal.

#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/report/narrator.h"
#include "proto/accessors.h"

namespace ballast::report {

// The start or the finish of an activity. With no activity, it is time 0.
struct PlanEvent {
  std::string activity;
  bool is_start = true;
  double time = 0;
};

// An activity's use of one resource, from its start until the release.
struct Claim {
  const v1::ActivityForecast* activity = nullptr;
  int units = 0;
  PlanEvent release;      // Its own finish, unless it holds the resource for longer.
  double changeover = 0;  // Working time that the resource needs before it.

  bool is_held() const { return release.activity != activity->id(); }
};

struct ResourceUse {
  const v1::Resource* resource = nullptr;
  std::vector<Claim> claims;  // In order of start.

  // A machine is any resource with a single unit that is given back.
  bool is_machine() const { return MostUnitsOf(*resource) == 1 && !resource->consumable(); }

  // What the changeover before `claims[position]` counts from.
  PlanEvent ReleaseBefore(size_t position) const {
    return position == 0 ? PlanEvent() : claims[position - 1].release;
  }
};

// The resources that the plan uses, in the problem's order.
std::vector<ResourceUse> FindResourceUses(const PlanView& plan);

// From each of these times until the next, so many units. The last is 0.
using Profile = std::map<double, double>;

// The units in use from `from` on. Those that vary are given up over breaks and pauses.
Profile LoadOf(const Narrator& narrator, const ResourceUse& use, double from);

// The units that there are during `range`.
Profile CapacityOf(const Narrator& narrator, const v1::Resource& resource, Interval range);

// The share of the capacity that is in use, over the work that is left.
double BusyShare(const Narrator& narrator, const ResourceUse& use);

}  // namespace ballast::report
