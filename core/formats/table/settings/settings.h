#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/sheet/grid.h"
#include "core/formats/sheet/table_findings.h"

// The rows above a header, or in a file of their own, that hold for a whole table: "Deadline,24",
// "Now: 3 days", "Shifts (Lathe),Mon-Fri,06:00-22:00".

namespace ballast::tables {

struct Setting {
  enum class Kind : uint8_t {
    kUnit,
    kDistribution,
    kPlus,
    kStart,
    kNow,
    kDeadline,
    kWeek,
    kHolidays,
    kBreakdown,
    kChangeovers,
    kInitialFamily,
    kCapacity,
    kOtherHours,  // Such as "Lunch". Only the working week can say that.
  };

  // The values as one text, for a date that separators have split.
  std::string Joined() const;

  Kind kind;
  std::string label;
  std::string place;  // Such as "row 3".
  Cure to_ignore;
  std::vector<std::string> scope;  // The names in brackets. None means all.
  std::string unit;
  std::vector<std::string> values;
  std::vector<Row> matrix;        // Of changeovers, with its header.
  bool is_option = false;         // Whether the caller gave it, and not a file.
  bool is_scope_guessed = false;  // From a matrix's corner, which may be a mere caption.
};

// The two ends of "2027-03-26..2027-03-29", or the one date twice. With "from" or "until" alone,
// the other end is empty.
std::pair<std::string, std::string> DateRangeOf(std::string_view text);

// Reads one of the request's `setting_rows`.
absl::StatusOr<Setting> SettingOfOption(std::string_view text);

// Nothing unless the row begins with a setting's label.
std::optional<Setting> ParseSetting(const Row& row);

class TableSettings {
 public:
  // Takes the caller's own, those among the rows `above` the header, those of the other sheets of
  // `grid`, and those of the caller's files.
  absl::Status Read(std::vector<Row> above, Grid& grid, const Choices& choices,
                    TableFindings& findings);

  const std::vector<Setting>& all() const { return all_; }
  std::vector<const Setting*> Of(Setting::Kind kind) const;

  // The first of that kind, or null.
  const Setting* Find(Setting::Kind kind) const;

  // The value of that one as a keyword, or empty.
  std::string WordOf(Setting::Kind kind) const {
    return Find(kind) != nullptr ? Keyword(Find(kind)->values[0]) : "";
  }

 private:
  // `source` goes before each row's number in a message.
  void Add(Sheet sheet, const std::string& source, TableFindings& findings);
  void AddSheet(Sheet sheet, std::string source, const Choices& choices, TableFindings& findings);
  void Keep(Setting setting, TableFindings& findings);

  std::vector<Setting> all_;
  int seen_ = 0;  // With those that were passed over.
};

}  // namespace ballast::tables
