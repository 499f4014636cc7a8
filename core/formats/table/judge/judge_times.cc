#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/findings/errors.h"
#include "core/formats/table/judge/judge.h"

namespace ballast::tables {
namespace {

// Whether the table shows the results of a critical-path pass.
bool IsCriticalPathSheet(const OpenTasks& table) {
  const Columns& columns = table.columns;
  const auto is_result = [&](int column) {
    return columns.Meaning(column).Hints(Role::kComputed) && table.cells.IsFull(column);
  };
  if (std::ranges::any_of(columns.All(Role::kComputed), is_result)) return true;
  return std::ranges::all_of(table.cells.rows(), [&](const Row* row) {
    const std::optional<double> start = NumberIn((*row)[columns[Role::kLatestStart]]);
    const std::optional<double> finish = NumberIn((*row)[columns[Role::kLatestFinish]]);
    const std::optional<double> duration = NumberIn((*row)[columns.middle()]);
    // Some sheets count days from 1, and include the last.
    return start && finish && duration && std::abs(*finish - *start - *duration + 0.5) <= 0.51;
  });
}

// As constraints, computed dates would leave the critical path no room to be late.
void DropComputedDates(OpenTasks& table) {
  Columns& columns = table.columns;
  if (columns.links().empty() && !columns.Has(Role::kFromEvent)) return;
  const bool is_sheet = IsCriticalPathSheet(table);
  for (const Role role : {Role::kEarliestStart, Role::kLatestStart, Role::kLatestFinish}) {
    const int column = columns[role];
    if (!table.cells.IsFull(column) || columns.IsGiven(column) || table.cells.rows().size() < 2)
      continue;
    const std::string word = Keyword(columns.header()[column]);
    if (!word.starts_with("earliest") && !word.starts_with("latest")) continue;
    if (is_sheet) {
      table.findings.Note(kLeftOut, columns.Name(column),
                          " is taken for the result of a critical-path pass, and ignored; to make ",
                          "its dates bind, say what it holds", columns.CureBy(column, role));
      columns.Assign(column, Role::kIgnored);
    } else if (role != Role::kEarliestStart) {
      table.findings.Note(kAssumed, columns.Name(column),
                          " binds every activity; if its dates were only computed, have it ignored",
                          columns.CureBy(column, Role::kIgnored));
    }
  }
}

// A time that has no unit is in that of the others, so one in a unit that is not known must not be.
void RefuseUnknownUnits(OpenTasks& table) {
  std::string unit = table.times.problem().time_unit();
  for (const auto& [role, column] : table.columns.times()) {
    const TimeUnit* named = FindTimeUnit(table.columns.Meaning(column).unit);
    if (unit.empty() && named != nullptr) unit = named->name;
  }
  if (unit.empty() || table.settings.Find(Setting::Kind::kUnit) != nullptr) return;
  for (const auto& [role, column] : table.columns.times()) {
    const auto is_bare = [](std::string_view text) {
      return NumberIn(text) && GuessQuantity(text)->unit == nullptr;
    };
    if (HoldsPointsInTime(role) || !table.columns.Meaning(column).has_unknown_note ||
        !table.cells.Any(column, is_bare))
      continue;
    table.findings.Check(BadInput(table.columns.Place(table.columns.header(), column),
                                  ": its unit is not known, and other times are in ", unit,
                                  "; name it", table.columns.CureBy(column, role, unit)));
  }
}

// Dates that have lost their format are suspect if they are far above the work's whole length.
void RefuseSerialDates(OpenTasks& table) {
  if (table.times.has_serial_dates())
    return table.findings.Note(kAssumed,
                               "bare numbers such as 46447 are read as a spreadsheet's dates");
  double work = 0;
  for (const auto& [role, column] : table.columns.times()) {
    double least = kInfinity;
    for (const FilledCell& cell : table.cells[column]) {
      const double time = NumberIn(cell.text).value_or(0);
      if (!HoldsPointsInTime(role)) work += time;
      least =
          std::min(least, GuessQuantity(cell.text).value_or(Quantity()).unit == nullptr ? time : 0);
    }
    if (!HoldsPointsInTime(role) || !MayBeSerialDate(least) || least < 2 * work ||
        table.times.start_status().ok() || table.columns.IsGiven(column) ||
        !table.columns.Meaning(column).unit.empty()) {
      continue;
    }
    table.findings.Check(BadInput(
        table.columns.Place(table.columns.header(), column), ": ", least,
        " may be a spreadsheet's date, which needs a start, or a time since the start; say which",
        CureBySetting("Start=DATE"), table.columns.CureBy(column, role)));
  }
}

}  // namespace

void JudgeTimes(OpenTasks& table) {
  table.JudgeEstimates();
  DropComputedDates(table);
  RefuseUnknownUnits(table);
  RefuseSerialDates(table);
}

}  // namespace ballast::tables
