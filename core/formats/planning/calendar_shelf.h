#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/findings/findings.h"
#include "core/formats/planning/work_pattern.h"

namespace ballast::planning {

// What one calendar of a file says itself. The rest comes from its base.
struct StatedCalendar {
  std::string name;
  std::string base;  // Its key.
  std::array<std::optional<Periods>, 7> week;
  std::map<absl::CivilDay, Periods> exceptions;
};

// Reads a file's calendars when they are first asked for, so that a broken one that nothing uses
// does no harm, and keeps one copy of those that only repeat their base.
class CalendarShelf {
 public:
  // Gives nothing for a key that the file does not have.
  using Reader = std::function<absl::StatusOr<std::optional<StatedCalendar>>(std::string_view key)>;

  CalendarShelf(Reader read, std::vector<WorkPattern>& calendars, Findings& findings)
      : read_(std::move(read)), calendars_(calendars), findings_(findings) {}

  // The calendar's position in `calendars`. One that is missing gets office hours, with a warning.
  absl::StatusOr<int> Find(std::string_view key) { return Find(key, 0); }

  // That of a calendar that works when those at both positions do.
  absl::StatusOr<int> Intersect(int a, int b);

 private:
  absl::StatusOr<int> Find(std::string_view key, int depth);
  absl::StatusOr<int> Derive(std::string_view key, StatedCalendar stated, int depth);
  absl::StatusOr<int> Keep(WorkPattern pattern);

  Reader read_;
  std::vector<WorkPattern>& calendars_;
  Findings& findings_;
  std::map<std::string, int, std::less<>> positions_;
  std::map<std::pair<int, int>, int> intersections_;
  int64_t exception_days_ = 0;
};

}  // namespace ballast::planning
