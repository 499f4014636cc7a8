// Rows of work and their links, in a form that belongs to no file. Tables and planning files both
// fill it, so that summaries and levels of effort mean the same in each.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/findings/errors.h"

namespace ballast {

inline constexpr int kNoRow = -1;

struct ScheduleRow {
  enum class Kind : uint8_t {
    kWork,
    kHammock,  // It takes its dates from others and moves none: a level of effort.
    // The rest take no time. Each becomes a milestone only if it hands a date on to work.
    kInstant,
    kSummary,     // Once it is flattened: when its own links let the work below it start.
    kFirstStart,  // When the first of that work starts.
    kLastFinish,  // When the last of it finishes.
  };

  // With its name, since an id alone may mean little.
  std::string Called() const {
    return Quoted(activity.name().empty() ? activity.id() : activity.id() + " " + activity.name());
  }

  v1::Activity activity;
  Kind kind = Kind::kWork;
  int parent = kNoRow;     // The summary that it is under, or whose start or finish it is.
  bool is_needed = false;  // Whether it is a milestone even if no work waits for it.
};

struct Relation {
  int predecessor = kNoRow;  // Positions in `StatedSchedule::rows`.
  int successor = kNoRow;
  v1::Link link;  // Without its ends.
};

struct StatedSchedule {
  v1::Problem frame;  // All of the problem but its activities and links.
  std::vector<ScheduleRow> rows;
  std::vector<Relation> relations;
};

inline v1::Link LinkBetween(bool from_start, bool to_finish) {
  v1::Link link;
  if (to_finish) {
    link.set_type(from_start ? v1::LINK_TYPE_START_TO_FINISH : v1::LINK_TYPE_FINISH_TO_FINISH);
  } else if (from_start) {
    link.set_type(v1::LINK_TYPE_START_TO_START);
  }
  return link;
}

// A milestone that stands for `row` in some way, as "A1 (finish)" does, named "Finish of Dig".
inline ScheduleRow InstantOf(const v1::Activity& row, const char* tag, const char* words) {
  ScheduleRow instant{.kind = ScheduleRow::Kind::kInstant};
  instant.activity.set_id(absl::StrCat(row.id(), " (", tag, ")"));
  instant.activity.set_name(words + (row.name().empty() ? row.id() : row.name()));
  instant.activity.mutable_duration()->set_fixed(0);
  instant.activity.mutable_imported()->set_synthetic(true);
  return instant;
}

}  // namespace ballast
