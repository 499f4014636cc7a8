// What a planning tool knows of a schedule beyond its rows and links, in a form that belongs to
// neither P6 nor MS Project. Each reader fills it, and all that follows reads only this.

#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/base/infinity.h"
#include "core/findings/findings.h"
#include "core/formats/planning/work_pattern.h"
#include "core/formats/schedule/schedule.h"

namespace ballast::planning {

using Moment = absl::CivilSecond;  // Local clock time.

// In bytes. Each activity gets a copy of these, so a short file could otherwise fill the memory.
inline constexpr size_t kLongestWbsPath = 4096;
inline constexpr size_t kLongestCode = 512;

// Work on one calendar.
struct Stint {
  std::string calendar;  // Its id. Without one, every hour counts.
  double hours = 0;
};

// What is left of one resource's work on a task.
struct Assignment {
  std::optional<int> pool;  // A position in `ToolFile::pools`, if it is of people or equipment.
  double units = 0;         // 1 is one person.
  double lag = 0;           // The working hours from the task's start to its own.
  Stint work{.hours = kInfinity};
  bool drives = false;  // Otherwise it follows the task's calendar, and ends with it at the latest.
  std::optional<std::pair<Moment, Moment>> span;  // Replaces the hours, if it was spread by hand.
};

// A row of the planning tool: a piece of work, a milestone, or a summary of the rows below it.
struct ToolTask : ScheduleRow {
  bool has_started() const { return actual_start.has_value(); }
  bool is_finished() const { return actual_finish.has_value(); }
  bool has_work_left() const { return kind == Kind::kWork && !is_finished(); }
  // As one case of a finding.
  Phrase Instance() const { return Phrase::Of(Called(), OfActivity(activity.id())); }

  std::string key;          // What the file's own links call it.
  bool is_outside = false;  // Of a project that is not read, so its stored dates stand.

  Stint work;  // What is left, if no assignment drives it.
  std::vector<Assignment> assignments;
  double planned_hours = 0;         // Of the whole task.
  bool is_start_milestone = false;  // Other milestones do not wait for working time.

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
  bool dates_beat_links = false;  // In the tool. Otherwise the latest dates are only targets.
  bool is_manual = false;         // A person typed its dates.
  bool is_as_late_as_possible = false;

  bool was_levelled = false;   // By the tool.
  double levelling_delay = 0;  // The elapsed hours that this adds to its early dates.

  // The early dates that the tool worked out.
  std::optional<Moment> stored_start;
  std::optional<Moment> stored_finish;
};

class Record;

struct ToolLink : Relation {
  bool is_exported = false;        // Whether an export of Ballast's added it.
  const Record* source = nullptr;  // Of such a link, in a file from P6.
};

// A resource's units from a date on.
struct Limit {
  Moment from;
  double units = 0;
  std::optional<Period> shift;  // The hours of each day that it is for, perhaps across midnight.
};

// People or equipment.
struct Pool {
  std::string id;
  std::string name;
  std::vector<Limit> limits;  // Of two with one date, the later holds.
};

// The start that the tool stored is all that a file tells of a predecessor that it does not hold.
inline void StandInForMissingPredecessor(ToolTask& task, Findings& findings) {
  if (task.has_started() || task.kind == ScheduleRow::Kind::kHammock) return;
  if (!task.stored_start) {
    return findings.WarnOf(Phrase::Of("into ", task.Instance()), kLeftOut,
                           "links from work that is not in the file are left out");
  }
  task.earliest_start = std::max(task.earliest_start, task.stored_start);
  findings.NoteOf(task.Instance(), kAssumed,
                  "work that follows work in another file starts no earlier than its stored date");
}

struct ToolFile {
  enum class Tool : uint8_t { kP6, kMsProject };

  const char* tool_name() const { return tool == Tool::kP6 ? "P6" : "MS Project"; }

  Tool tool = Tool::kP6;
  std::string name;
  std::optional<Moment> deadline;
  std::optional<Moment> status_date;  // The present, which the tool itself takes no notice of.
  bool has_elapsed_lags = false;      // Whether a new link's lag would count every hour.
  std::map<std::string, WorkPattern> calendars;  // By id.
  std::vector<ToolTask> tasks;
  std::vector<ToolLink> links;
  std::vector<Pool> pools;
};

}  // namespace ballast::planning
