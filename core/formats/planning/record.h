#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/findings/errors.h"
#include "core/formats/planning/tool_file.h"
#include "core/formats/text/words.h"

namespace ballast::planning {

// Named fields: a row of an XER table, or an element of XML. A field that cannot be read counts as
// empty, and the first such fault of a file is kept, so that a reader checks once, at its end.
class Record {
 public:
  // The field's bytes without blanks around them. Empty if there is no such field.
  virtual std::string_view Raw(const char* field) const = 0;

  // The field as people typed it.
  virtual std::string Text(const char* field) const;

  // Whether the field is `word`, in any letter case.
  bool Is(const char* field, std::string_view word) const;

  // Whether the field says yes, or else `otherwise` if it says neither yes nor no.
  bool Flag(const char* field, bool otherwise = false) const;

  // With a decimal point or comma, and at most 1e9 in size.
  std::optional<double> Number(const char* field) const;

  // Such as "2027-03-01 08:00". Dates before 1900 or after 2200 are how programs write "none".
  std::optional<Moment> Date(const char* field) const;

  // Whether its file has no fault so far.
  bool is_sound() const { return first_fault_->ok(); }

  // Keeps a fault of this record, unless the file already has one.
  template <typename... Pieces>
  void Fail(const Pieces&... cause) const {
    if (is_sound()) *first_fault_ = BadInput(Place(), ": ", cause...);
  }

  // The same for a field that is not `expected`, such as "a date".
  void Refuse(const char* field, const char* expected) const;

 protected:
  explicit Record(absl::Status& first_fault) : first_fault_(&first_fault) {}
  Record(const Record&) = default;
  Record& operator=(const Record&) = default;
  ~Record() = default;

  // Such as `line 12, table TASK, activity "A10"`. It may take a pass over the file.
  virtual std::string Place() const = 0;

  // What the file calls the field.
  virtual std::string NameOf(const char* field) const { return field; }

  absl::Status* first_fault_;
};

using Records = std::vector<const Record*>;
using RecordIndex = absl::flat_hash_map<std::string_view, const Record*>;

// By their `key` field, without those that have none.
RecordIndex IndexOf(const Records& records, const char* key);

// Null if there is no such record.
const Record* Find(const RecordIndex& index, std::string_view key);

// The greatest number in that field of any of them, or 0.
int64_t LastKeyOf(const Records& records, const char* field);

// Moves `bound` to `date` if there is one, and it is later, or earlier.
void RaiseTo(std::optional<Moment> date, std::optional<Moment>& bound);
void LowerTo(std::optional<Moment> date, std::optional<Moment>& bound);

}  // namespace ballast::planning
