// The early dates of a file, at its own durations. Some of a planning tool's rules are choices that
// a problem cannot state: which calendar decides a task, which task begins a summary, and which
// links a fixed date overrides. The pass makes each as it falls.

#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/planning/timekeeper.h"
#include "core/formats/planning/tool_file.h"

namespace ballast::planning {

struct Rules {
  // Whether fixed dates override links, and work may stay in the past, as in the tool.
  bool as_scheduled = true;
  // By task, if any are: whether it is levelled anew, so that earlier levelling is set aside.
  std::vector<bool> is_levelled;

  bool Levels(int task) const { return task < std::ssize(is_levelled) && is_levelled[task]; }
  bool SetsAside(const ToolLink& link) const {
    return link.is_exported && (Levels(link.predecessor) || Levels(link.successor));
  }
};

// A link that binds, with the part of its lag that has not yet run.
struct Tie {
  int relation;
  double lag;
  double bound;           // The earliest that it allows for its end of the successor.
  bool is_dated = false;  // Whether it counts from a date, and not from work that is left.
};

// Where a row's remaining work lies. A row with none, such as a finished task, is an instant that
// hands on what it waits for. One that waits for nothing is at minus infinity.
struct Placement {
  double start = -kInfinity;
  double finish = -kInfinity;
  Stint work;
  double earliest_start = -kInfinity;  // By its dates alone.
  double earliest_finish = -kInfinity;
  std::vector<Tie> ties;
};

struct Reading {
  // The task that a row of `schedule` is, or is an end of.
  const ToolTask& TaskOf(int row) const {
    return file->tasks[row < std::ssize(file->tasks) ? row : schedule.rows[row].parent];
  }

  const ToolFile* file;
  std::optional<double> status_date;  // If the rules heed it.
  StatedSchedule schedule;            // Flattened.
  std::vector<int> order;             // Of its rows, each after all that it waits for.
  std::vector<Placement> placements;  // One for each row.
  int overridden_links = 0;
};

// The file outlives the reading. Fails if the links form a loop, and names its tasks.
absl::StatusOr<Reading> ForwardPass(const ToolFile& file, const Timekeeper& keeper,
                                    const Rules& rules);

}  // namespace ballast::planning
