#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/findings/findings.h"
#include "core/formats/planning/record.h"
#include "core/formats/planning/work_pattern.h"

namespace ballast::planning {

// What one calendar of a file says itself. The rest comes from its base.
struct StatedCalendar {
  std::string name;
  std::string base;  // Its key.
  std::array<std::optional<Periods>, 7> week;
  std::map<absl::CivilDay, Periods> other_weeks;  // Days that yield to any exception, a base's too.
  std::map<absl::CivilDay, Periods> exceptions;
};

// Reads a file's calendars when they are first asked for, so that a broken one that nothing uses
// does no harm, and keeps one copy of those that only repeat their base.
class CalendarShelf {
 public:
  using Reader = std::function<StatedCalendar(const Record&)>;

  CalendarShelf(RecordIndex records, Reader read, std::map<std::string, WorkPattern>& calendars,
                Findings& findings)
      : records_(std::move(records)),
        read_(std::move(read)),
        calendars_(calendars),
        findings_(findings) {}

  bool Has(std::string_view key) const { return records_.contains(key); }

  // The calendar's id in `calendars`. One that is missing gets office hours, with a warning. Faults
  // are kept by `user`, or by the calendar's own record.
  std::string Find(std::string_view key, const Record& user, int depth = 0);

  // That of a calendar that works when both of these do.
  std::string Intersect(const std::string& a, const std::string& b, const Record& user);

 private:
  std::string Derive(std::string id, StatedCalendar stated, const Record& user, int depth);
  std::string Keep(WorkPattern pattern, const Record& user);

  const RecordIndex records_;
  const Reader read_;
  std::map<std::string, WorkPattern>& calendars_;
  Findings& findings_;
  std::map<std::string, std::string, std::less<>> ids_;  // By key.
  int64_t exception_days_ = 0;
};

}  // namespace ballast::planning
