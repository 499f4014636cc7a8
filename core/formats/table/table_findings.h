#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/findings/findings.h"
#include "core/formats/problem_file.h"
#include "core/formats/table/columns.h"

namespace ballast {

// Findings whose places are rows and cells. One run shows every error of a table.
class TableFindings : public Findings {
 public:
  // `columns` outlives it.
  explicit TableFindings(const Columns& columns) : columns_(columns) {}

  // Each returns whether `status` is OK, and keeps it otherwise.
  bool Check(const absl::Status& status, const Phrase& place = {});
  bool Check(const CsvRow& row, const absl::Status& status) {
    return status.ok() || Check(status, InRow(row.number));
  }
  bool Check(const CsvRow& row, int column, const absl::Status& status);

  // Whether another error in the column would be shown, and not only counted.
  bool Shows(int column) const;

  bool has_errors() const { return error_count() > 0; }

  // Rows with the same warning share a line.
  void WarnOf(const CsvRow& row, Code code, const Phrase& what) {
    Findings::WarnOf(InRow(row.number), code, what);
  }

  // As `ToStatus`. Where a column is wrong in all of `rows` that fill it, the error points at its
  // header.
  absl::Status Errors(const std::vector<const CsvRow*>& rows) const;

 private:
  struct FaultyColumn {
    int count = 0;
    std::vector<int> shown;  // Positions among the errors.
  };

  const Columns& columns_;
  std::map<int, FaultyColumn> faulty_;
};

}  // namespace ballast
