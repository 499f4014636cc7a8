#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/formats/problem_file.h"
#include "core/formats/table/columns.h"

namespace ballast {

// Gathers all that is to be said of a table, so that one run shows every error.
class TableFindings {
 public:
  // `columns` outlives it.
  explicit TableFindings(const Columns& columns) : columns_(columns) {}

  // Each returns whether `status` is OK, and keeps it otherwise.
  bool Check(const absl::Status& status);
  bool Check(const CsvRow& row, const absl::Status& status);
  bool Check(const CsvRow& row, int column, const absl::Status& status);

  // Whether another error in the column would be shown, and not only counted.
  bool Shows(int column) const;

  bool has_errors() const { return !errors_.empty(); }

  // For what may change the answer.
  template <typename... Pieces>
  void Warn(const Pieces&... pieces) {
    Say(warnings_, absl::StrCat(pieces...));
  }

  // Rows with the same warning share a line.
  void WarnOf(const CsvRow& row, const std::string& what);

  // For what does not change the answer.
  template <typename... Pieces>
  void Note(const Pieces&... pieces) {
    Say(notes_, absl::StrCat(pieces...));
  }

  // A line for each error, as many as fit in a status. Where a column is wrong in all of `rows`
  // that fill it, the error points at its header.
  absl::Status Errors(const std::vector<const CsvRow*>& rows) const;

  void AddWarningsTo(ProblemFile& file) const;

 private:
  struct Remark {
    std::string text;
    std::vector<int> rows;
    int column = -1;  // Of an error in a cell.
  };

  static void Say(std::vector<Remark>& remarks, const std::string& text);
  static Remark* Find(std::vector<Remark>& remarks, const std::string& text);
  std::vector<std::string> ErrorLines(const std::vector<const CsvRow*>& rows) const;

  const Columns& columns_;
  std::vector<Remark> errors_;
  std::map<int, int> errors_in_column_;
  std::vector<Remark> warnings_;
  std::vector<Remark> notes_;
};

// `"a", "b" and "c"`, cut short if there are very many.
std::string QuotedList(const std::vector<std::string>& names);

}  // namespace ballast
