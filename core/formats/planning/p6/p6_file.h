#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/planning/calendar_shelf.h"
#include "core/formats/planning/record.h"
#include "core/formats/planning/splice.h"

namespace ballast::planning {

// What P6 exports, as XER or as XML. Tables, fields and codes go by their names in XER.
class P6File {
 public:
  using Cells = std::map<std::string_view, std::string>;  // By field.

  P6File() = default;
  P6File(const P6File&) = delete;
  P6File& operator=(const P6File&) = delete;
  virtual ~P6File() = default;

  // The first fault of the file's layout, or of any row that has been read.
  virtual const absl::Status& status() const = 0;

  virtual std::optional<Moment> export_date() const { return std::nullopt; }

  // Empty if there is no such table.
  const Records& Rows(std::string_view table) const {
    static const Records none;
    const auto rows = rows_.find(table);
    return rows != rows_.end() ? rows->second : none;
  }

  // Of a row of the table CALENDAR, all but its name and its base.
  virtual StatedCalendar WorkingTimeOf(const Record& row) const = 0;

  // What takes one of the rows out of the file, and what adds rows of TASK and TASKPRED to it.
  virtual Splice Removal(const Record& row) const = 0;
  virtual std::vector<Splice> Additions(const std::vector<Cells>& tasks,
                                        const std::vector<Cells>& links) const = 0;

 protected:
  absl::flat_hash_map<std::string_view, Records> rows_;  // By table.
};

}  // namespace ballast::planning
