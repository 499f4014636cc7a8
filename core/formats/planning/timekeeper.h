#pragma once

#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/dates/clock.h"
#include "core/formats/planning/tool_file.h"
#include "core/model/calendar.h"

namespace ballast::planning {

// A file's dates and calendars in the terms of its problem: hours from time 0, which is the first
// date that the file needs.
class Timekeeper {
 public:
  // Fails if there is no activity, or if work or a lag counts on a calendar that has no working
  // hours.
  static absl::StatusOr<Timekeeper> Of(const ToolFile& file);

  const Clock& clock() const { return clock_; }

  double TimeOf(const std::optional<Moment>& date, double otherwise) const {
    return date ? clock_.TimeOf(*date) : otherwise;
  }

  // The calendar of any work that is left, or of any lag, by its id. Any other always works.
  const Calendar& operator[](const std::string& id) const {
    const auto found = calendars_.find(id);
    return found == calendars_.end() ? always_ : found->second;
  }

  // The working time from one time to another, or 0 if that is not later.
  double Between(const std::string& calendar, double from, double to) const;

 private:
  explicit Timekeeper(Moment start) : clock_(start, /*unit_seconds=*/3'600) {}

  Clock clock_;
  Calendar always_;
  absl::flat_hash_map<std::string, Calendar> calendars_;
};

}  // namespace ballast::planning
