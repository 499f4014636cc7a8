#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/model/availability.h"
#include "core/model/calendar.h"
#include "core/model/changeovers.h"
#include "core/model/distribution.h"
#include "core/model/event.h"

// A problem as it is stated. proto/ballast/v1/problem.proto gives the meaning of each part.

namespace ballast {

// In place of a calendar: all time counts.
inline constexpr int kElapsed = -1;

struct NamedCalendar {
  std::string id;  // Empty for the intersection of several.
  Calendar calendar;
};

struct Resource {
  std::string id;
  int capacity = 0;  // If it varies, the most that it ever is.
  int calendar = kElapsed;
  bool is_consumable = false;
  Changeovers changeovers;
  Availability availability;
  int unit_scale = 1;
};

struct Demand {
  int resource;
  int units;
};

// One way to do an activity. Each part is whole, with the activity's own worked in.
struct Mode {
  std::string id;
  Distribution duration;
  std::vector<Demand> demands;
  int calendar = kElapsed;
};

struct Hold {
  int resource;
  Event until;
};

// One column of a table that makes draws depend on one another in any way (an empirical copula).
// Each scenario picks a row, and there the column gives the rank of its own draw, from 0. All of a
// problem's columns have one length, which is a power of two. Null if the draw is in no table.
using RankColumn = std::shared_ptr<const std::vector<int>>;

enum class OnBreak : uint8_t { kPause, kRunThrough, kAvoid };

struct Activity {
  std::string id;
  std::string name;

  // If it has modes, these three are those of `modes[mode]`.
  Distribution duration;
  std::vector<Demand> demands;  // At most one for each resource.
  int calendar = kElapsed;      // When it and its resources work, and have enough units.

  std::optional<double> earliest_start;
  std::optional<double> latest_start;
  std::optional<double> latest_finish;
  std::optional<double> due;
  double weight = 1;

  OnBreak on_break = OnBreak::kPause;
  int family = Changeovers::kNoFamily;
  std::vector<Hold> holds;  // At most one for each resource.
  std::vector<Mode> modes;
  int mode = 0;
  RankColumn ranks;  // Of `duration`.

  // Only in the work that is left of a project: when it started, on the project's own clock. It has
  // its resources already.
  std::optional<double> started_at;
  bool is_paused = false;  // With that: it has given up the units that vary.

  bool has_started() const { return started_at.has_value(); }

  void SetMode(int position) {
    mode = position;
    duration = modes[mode].duration;
    demands = modes[mode].demands;
    calendar = modes[mode].calendar;
  }
};

// min_lag <= time(to) - time(from) <= max_lag, between two activities.
struct Link {
  Event from;
  Event to;
  double min_lag = 0;
  std::optional<double> max_lag;
  std::string id;
  int calendar = kElapsed;
  bool is_foreseen = false;
  bool is_frozen = false;  // It is not the user's own, and keeps the sequence of an earlier plan.
};

struct Correlation {
  std::vector<int> activities;
  double coefficient = 0;
};

struct RiskEvent {
  std::string id;
  double probability = 0;
  std::vector<int> activities;
  Distribution delay;
  bool is_relative = false;
  bool touches_remaining = false;
  RankColumn ranks;  // Of `delay`.

  // The root mean square of `delay`, which counts as 0 when the event does not happen: its spread
  // about the nominal duration, which leaves the event out.
  double Spread() const;
};

// What turns times into dates, for people to read.
struct Dating {
  int64_t start = 0;  // Of the stated time 0, in seconds from the start of 1970.
  double unit_seconds = 1;
};

struct ProblemData {
  std::vector<Resource> resources;
  std::vector<Activity> activities;
  std::vector<Link> links;
  std::vector<Correlation> correlations;
  std::vector<RiskEvent> risk_events;
  std::optional<double> deadline;
  std::vector<std::string> families;  // Their names.

  // Those stated, in their order, and then the intersections that activities work on. They can be
  // large, so copies of a problem share them. Null if there are none.
  std::shared_ptr<const std::vector<NamedCalendar>> calendars;
  std::optional<Dating> dating;
  std::string time_unit;

  // What was subtracted from the dates to put time 0 where it is. They still carry the rounding of
  // times that large.
  double clock_offset = 0;
};

}  // namespace ballast
