#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/limits.h"
#include "core/formats/sheet/roles.h"
#include "core/formats/sheet/row.h"

namespace ballast::tables {

// What the caller says of the columns, rows and sheets of all the tables of one request. A choice
// that none of them uses is a slip, and is refused.
class Choices {
 public:
  // Both outlive it.
  Choices(const v1::ImportProblemRequest& of, const Limits& within) : request(of), limits(within) {}

  // An error if a meaning is not known, or if there are too many.
  absl::Status Check() const;

  // The meaning that is given to a column of a table of `subject`, if any. `column` counts from 0.
  std::optional<HeaderMeaning> MeaningFor(Subject subject, const std::string& header,
                                          int column) const;

  // Counts the choices for the columns of that header as used.
  void Use(Subject subject, const Row& header);

  // Gives rows their meanings, and takes out those to be ignored.
  void Apply(Subject subject, std::vector<Row>& rows) const;

  bool Names(const Sheet& sheet);

  // Call it when the tables of `subject` have been found. It waits for those still to come.
  absl::Status CheckAllUsed(Subject subject) const;

  const v1::ImportProblemRequest& request;
  const Limits& limits;

 private:
  std::set<std::string> used_;
  std::vector<std::string> headers_;
  std::vector<std::string> sheets_;
};

// What goes before a key that is only for the tables of `subject`, such as "risks:".
std::string PrefixOf(Subject subject);

// The option that says what those rows are.
Cure CureForRows(const std::vector<int>& numbers, const std::string& meaning,
                 Subject subject = Subject::kTasks);

// The option that gives a setting, such as "Unit=days".
inline Cure CureBySetting(const std::string& row) { return {"setting_rows", "", row}; }

}  // namespace ballast::tables
