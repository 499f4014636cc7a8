#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/formats/planning/schedule.h"

namespace ballast::planning {

// Named fields: a row of an XER table, or an element of XML. A field that cannot be read counts as
// empty, and the first such fault of a file is kept, so that a reader checks once, at its end.
class Record {
 public:
  // The field's bytes without blanks around them. Empty if there is no such field.
  virtual std::string_view Raw(const char* field) const = 0;

  // Whether the field is `word`, in any letter case.
  bool Is(const char* field, std::string_view word) const;

  // As UTF-8.
  std::string Text(const char* field) const;

  // With a decimal point or comma, and at most 1e9 in size.
  std::optional<double> Number(const char* field) const;

  // Such as "2027-03-01 08:00". Dates before 1900 or after 2200 are how programs write "none".
  std::optional<Moment> Date(const char* field) const;

  // Keeps a fault of this record, unless the file already has one.
  void Fail(std::string_view cause) const;

  // The same for a field that is not `expected`, such as "a date".
  void Refuse(const char* field, const char* expected) const;

 protected:
  explicit Record(absl::Status& first_fault) : first_fault_(&first_fault) {}
  Record(const Record&) = default;
  Record& operator=(const Record&) = default;
  ~Record() = default;

  // Such as `line 12, table TASK, activity "A10"`. It may take a pass over the file.
  virtual std::string Place() const = 0;

  absl::Status* first_fault_;
};

// One field's bytes as UTF-8. Neither tool says which code page it wrote, and one file may mix
// them.
std::string FieldText(std::string_view bytes);

// Nothing unless `text` holds a year, a month and a day, and perhaps a time.
std::optional<Moment> ParseMoment(std::string_view text);

// Moves `bound` to `date` if there is one, and it is later, or earlier.
void RaiseTo(std::optional<Moment> date, std::optional<Moment>& bound);
void LowerTo(std::optional<Moment> date, std::optional<Moment>& bound);

}  // namespace ballast::planning
