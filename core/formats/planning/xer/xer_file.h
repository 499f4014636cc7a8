#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "absl/status/status.h"
#include "core/formats/planning/record.h"

namespace ballast::planning {

struct XerTable {
  std::string_view name;
  std::vector<std::string_view> columns;
  std::unordered_map<std::string_view, int> positions;  // Of the columns.
  size_t end = 0;  // The offset of the line that begins the next table or ends the file.
};

class XerRow final : public Record {
 public:
  XerRow(const XerTable& table, std::string_view cells, int line, absl::Status& first_fault)
      : Record(first_fault), table_(&table), cells_(cells), line_(line) {}

  std::string_view Raw(const char* field) const override;

  // As `Text`, without P6's doubling of quotes.
  std::string Name(const char* field) const;

  // To the minute, as P6 schedules. 0 if the field is empty.
  double Hours(const char* field) const;

 private:
  std::string Place() const override;

  const XerTable* table_;
  std::string_view cells_;
  int line_;
};

// The tables of an XER file. The text outlives it.
class XerFile {
 public:
  explicit XerFile(std::string_view text);
  XerFile(const XerFile&) = delete;
  XerFile& operator=(const XerFile&) = delete;

  // The first fault of the file's layout, or of any row that has been read.
  const absl::Status& status() const { return first_fault_; }

  // Empty if there is no such table.
  const std::vector<XerRow>& Rows(std::string_view table) const;

  // The rows by their `key` field.
  using Index = std::unordered_map<std::string_view, const XerRow*>;
  Index IndexOf(std::string_view table, const char* key) const;

  // The first of that name that has these columns, or null.
  const XerTable* Table(std::string_view name, const std::vector<std::string_view>& columns) const;

  std::optional<Moment> export_date() const { return export_date_; }

 private:
  absl::Status Split(std::string_view text);

  std::deque<XerTable> tables_;
  std::unordered_map<std::string_view, std::vector<XerRow>> rows_;
  std::optional<Moment> export_date_;
  absl::Status first_fault_;
};

// Null if there is no such row.
const XerRow* Find(const XerFile::Index& index, std::string_view key);

}  // namespace ballast::planning
