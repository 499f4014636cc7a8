#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/table/csv.h"
#include "core/formats/table/table_findings.h"

// The rows above a header, or in a file of their own, that hold for a whole table: "Deadline,24",
// "Now: 3 days", "Shifts (Lathe),Mon-Fri,06:00-22:00".

namespace ballast {

inline constexpr int kMostSettingRows = 2000;  // In a file.

struct Setting {
  enum class Kind : uint8_t {
    kUnit,
    kDistribution,
    kStart,
    kNow,
    kDeadline,
    kWeek,
    kHolidays,
    kBreakdown,
    kChangeovers,
    kInitialFamily,
    kCapacity,
  };

  // The values as one text, for a date that separators have split.
  std::string Joined() const;

  Kind kind;
  std::string label;
  std::string place;               // Such as "row 3".
  std::vector<std::string> scope;  // The names in brackets. None means all.
  std::string unit;
  std::vector<std::string> values;
  std::vector<CsvRow> matrix;     // Of changeovers, with its header.
  bool is_scope_guessed = false;  // From a matrix's corner, which may be a mere caption.
};

// The two ends of "2027-03-26..2027-03-29", or the one date twice. With "from" or "until" alone,
// the other end is empty.
std::pair<std::string, std::string> DateRangeOf(std::string_view text);

// Whether the row begins with a setting's label.
bool IsSetting(const CsvRow& row);

class TableSettings {
 public:
  // Takes the settings among `rows`, and reports the other rows as ignored. `source` goes before
  // each row's number in a message.
  void Add(const std::vector<CsvRow>& rows, const std::string& source, TableFindings& findings);

  // The same for the bytes of a file that holds nothing else.
  absl::Status AddFile(std::string_view bytes, const std::string& source, TableFindings& findings);

  const std::vector<Setting>& all() const { return all_; }
  std::vector<const Setting*> Of(Setting::Kind kind) const;

  // The first of that kind, or null.
  const Setting* Find(Setting::Kind kind) const;

 private:
  std::vector<Setting> all_;
};

}  // namespace ballast
