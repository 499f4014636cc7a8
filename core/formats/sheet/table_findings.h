#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/findings/findings.h"
#include "core/formats/problem_file.h"
#include "core/formats/sheet/columns.h"

namespace ballast::tables {

// Findings whose places are rows and cells. One run shows every error of a table.
class TableFindings : public Findings {
 public:
  // `columns` outlives it.
  TableFindings(Findings so_far, const Columns& columns)
      : Findings(std::move(so_far)), columns_(columns) {}

  // Each returns whether `status` is OK, and keeps it otherwise.
  bool Check(const absl::Status& status, const Phrase& place = {});
  bool Check(const Row& row, const absl::Status& status) {
    return status.ok() || Check(status, InRow(row.number));
  }
  bool Check(const Row& row, int column, const absl::Status& status);

  // Whether another error in the column would be shown, and not only counted.
  bool Shows(int column) const;

  bool has_errors() const { return error_count() > 0 || !doubts_.empty(); }

  // Rows with the same note, or the same doubt, share a line.
  void NoteOf(const Row& row, Code code, const Phrase& what) {
    Findings::NoteOf(InRow(row.number), code, what);
  }
  // An error, unless the caller has said what the row is. The first of `meanings` is the likeliest.
  void Doubt(const Row& row, const std::string& what, const std::vector<std::string>& meanings);

  // As `ToStatus`. Where a column is wrong in all of `rows` that fill it, the error points at its
  // header.
  absl::Status Errors(const std::vector<const Row*>& rows) const;

 private:
  struct FaultyColumn {
    int count = 0;
    std::vector<int> shown;  // Positions among the errors.
  };

  const Columns& columns_;
  std::map<int, FaultyColumn> faulty_;
  // The rows, by the words and the meanings.
  std::map<std::pair<std::string, std::vector<std::string>>, std::vector<int>> doubts_;
};

}  // namespace ballast::tables
