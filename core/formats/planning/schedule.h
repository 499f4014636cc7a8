// A planning file in a form that belongs to neither P6 nor MS Project. Each reader fills it, and
// all that follows reads only this.

#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/time/civil_time.h"
#include "core/findings/errors.h"
#include "core/formats/planning/work_pattern.h"

namespace ballast::planning {

using Moment = absl::CivilSecond;  // Local clock time.

inline constexpr int kNone = -1;

// Stands for a position in `Schedule::calendars` where every hour counts.
inline constexpr int kElapsed = -1;

// Work on one calendar.
struct Stint {
  bool operator==(const Stint&) const = default;

  int calendar = kElapsed;
  double hours = 0;
};

// A row of the planning tool: a piece of work, a milestone, or a summary of the rows below it.
struct Task {
  bool has_started() const { return actual_start.has_value(); }
  bool is_finished() const { return actual_finish.has_value(); }

  // Whether it is an activity of the problem.
  bool is_activity() const { return !is_summary && !is_outside && !is_hammock; }

  std::string key;  // What the file's own links call it.
  std::string id;
  std::string name;
  std::string wbs;
  std::map<std::string, std::string> labels;

  bool is_summary = false;
  bool is_outside = false;  // Of a project that is not in the file, so its stored dates stand.
  bool is_hammock = false;  // It takes its dates from others and moves none: a level of effort.
  int parent = kNone;       // The summary above it. Links into a summary bind all that it holds.

  // The work that is left. There is at least one stint, and the last to finish decides.
  std::vector<Stint> stints;
  double planned_hours = 0;         // Of the whole task.
  bool is_start_milestone = false;  // Other milestones do not wait for working time.
  std::map<int, double> demands;    // By position in `Schedule::resources`; 1 is one person.

  // Progress. A finished task has both actual dates.
  std::optional<Moment> actual_start;
  std::optional<Moment> actual_finish;
  std::optional<Moment> expected_finish;  // Replaces the hours that are left.
  double hours_since_earliest_start = 0;  // Work done after that date, which the rest follows.
  bool ignores_links = false;

  // No work that is left comes before it, and a lag from an actual date has run until then. Without
  // one, such a lag counts from the actual date.
  std::optional<Moment> data_date;
  bool lags_count_from_data_date = false;  // Those from its start, once it has started.

  // Constraints, on the work that is left.
  std::optional<Moment> project_start;  // Binds it only if no link does.
  std::optional<Moment> earliest_start;
  std::optional<Moment> earliest_finish;
  std::optional<Moment> latest_start;
  std::optional<Moment> latest_finish;
  std::optional<Moment> deadline;
  bool dates_beat_links = false;  // Otherwise the latest start and finish are only targets.
  bool is_manual = false;         // A person typed its dates, which are thus no targets.
  bool is_as_late_as_possible = false;
  bool has_levelling_delay = false;  // From the planning tool's own levelling.

  // The work that is left spans these dates in the tool, where it was spread over them by hand.
  std::optional<std::pair<Moment, Moment>> contoured_span;

  // The early dates that the planning tool worked out.
  std::optional<Moment> stored_start;
  std::optional<Moment> stored_finish;
};

struct Relation {
  int predecessor = kNone;  // Positions in `Schedule::tasks`.
  int successor = kNone;
  bool from_start = false;
  bool to_finish = false;
  Stint lag;
};

// People or equipment.
struct Pool {
  std::string id;
  std::string name;
  std::map<Moment, double> limits;  // Each from its date on, in the units of `Task::demands`.
};

struct Schedule {
  const char* tool = "";                    // "P6" or "MS Project".
  const char* link_place = "";              // The table or element that holds the links.
  bool has_one_link_for_each_pair = false;  // Otherwise, one of each type.
  std::string name;
  std::optional<Moment> deadline;
  std::vector<WorkPattern> calendars;
  std::vector<Task> tasks;  // A summary comes before what it holds.
  std::vector<Relation> relations;
  std::vector<Pool> resources;
};

// A task as a message names it: with its name, since an id alone may mean little.
inline std::string Called(const Task& task) {
  return Quoted(task.name.empty() ? task.id : absl::StrCat(task.id, " ", task.name));
}

// The same as one case of a finding.
inline Phrase Instance(const Task& task) { return Phrase::Of(Called(task), OfActivity(task.id)); }

}  // namespace ballast::planning
