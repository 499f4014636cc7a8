#include "core/formats/table/judge/judge.h"

#include <algorithm>
#include <array>
#include <set>

#include "absl/strings/match.h"
#include "core/findings/errors.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/outline.h"
#include "core/formats/table/row_times.h"
#include "core/formats/text/dates.h"

namespace ballast::tables {
namespace {

bool HeaderHas(const OpenTasks& table, int column, const char* word) {
  return absl::StrContains(Keyword(table.columns.header()[column]), word);
}

bool HoldsLinkTypes(const OpenTasks& table, int column) {
  return !table.columns.links().empty() && table.cells.All(column, [](std::string_view text) {
    return ParseLinkType(text).has_value();
  });
}

bool HoldsLags(const OpenTasks& table, int column) {
  const auto is_lags = [](std::string_view text) {
    return text.find_first_of("+-.0123456789") == 0;
  };
  return (!table.columns.links().empty() || table.columns.Has(Role::kOrder)) &&
         !HeaderHas(table, column, "flag") && !HeaderHas(table, column, "max") &&
         table.cells.All(column, is_lags);
}

bool HoldsOutlineNumbers(const OpenTasks& table, int column) {
  const auto is_dotted = [](std::string_view text) {
    return std::ranges::all_of(SplitList(text, "."), IsDigits);
  };
  return !table.columns.Has(Role::kOutlineLevel) && table.cells.All(column, is_dotted) &&
         !table.cells.HasRepeats(column);
}

bool HoldsRowTypes(const OpenTasks& table, int column) {
  const HeaderMeaning& meaning = table.columns.Meaning(column);
  const auto is_answer = [](std::string_view text) {
    return IsOneOf(Keyword(text), " yes no true false ");
  };
  if (table.cells.Any(column, is_answer))
    return HeaderHas(table, column, "summary") && table.cells.All(column, is_answer);
  const auto is_type = [](std::string_view text) { return ParseRowType(text).has_value(); };
  const auto is_no_work = [](std::string_view text) {
    return ParseRowType(text).value_or(RowType::kWork) != RowType::kWork;
  };
  if (table.cells.IsFull(column) && table.cells.All(column, is_no_work)) return false;
  return table.cells.All(column, is_type) ||
         (meaning.Hints(Role::kRowType) && table.cells.Any(column, is_no_work));
}

bool HoldsCalendars(const OpenTasks& table, int column) {
  return table.cells.Any(
      column, [&](std::string_view name) { return !table.calendars.IdFor(name).empty(); });
}

bool HoldsRulesForBreaks(const OpenTasks& table, int column) {
  const auto is_rule = [](std::string_view text) {
    return IsOneOf(Keyword(text), " pause runthrough avoid ");
  };
  return table.columns.Meaning(column).Hints(Role::kOnBreak) || table.cells.All(column, is_rule);
}

bool HoldsFamilies(const OpenTasks& table, int column) {
  const std::vector<const Setting*> changeovers = table.settings.Of(Setting::Kind::kChangeovers);
  if (HeaderHas(table, column, "family"))
    return !changeovers.empty() || table.columns.Has(Role::kMachine);
  const bool is_hinted = table.columns.Meaning(column).Hints(Role::kFamily);
  const auto is_named_family = [&](const Row::Cell& cell) {
    return absl::StrContains(Keyword(cell.text), "family");
  };
  if (changeovers.empty() || (!is_hinted && table.cells.HoldsNumbers(column)) ||
      std::ranges::any_of(table.columns.header().cells, is_named_family)) {
    return false;
  }
  std::set<std::string> listed;
  for (const Setting* setting : changeovers) {
    for (const Row& row : setting->matrix) listed.insert(Folded(row.cells.front().text));
  }
  if (listed.empty()) return is_hinted;
  return table.cells.Any(column,
                         [&](std::string_view text) { return listed.contains(Folded(text)); });
}

// "Weight (kg)" is no cost of being late.
bool HoldsWeights(const OpenTasks& table, int column) {
  return table.columns.Has(Role::kDue) && table.cells.HoldsNumbers(column) &&
         !HeaderHas(table, column, "kg");
}

// A planning tool's variance is a slip against a baseline, which has a unit and a sign.
bool HoldsVariances(const OpenTasks& table, int column) {
  return table.cells.All(column, [](std::string_view text) {
    const std::optional<Quantity> quantity = GuessQuantity(text);
    return quantity && quantity->number >= 0 && quantity->unit == nullptr;
  });
}

bool HoldsPoints(const OpenTasks& table, int column) {
  return table.cells.All(
      column, [](std::string_view text) { return NumberIn(text) || LooksLikeDate(text); });
}

// Due dates move no other, so they do not stop a table that has no start.
bool HoldsDueDates(const OpenTasks& table, int column) {
  const bool has_start = table.settings.Find(Setting::Kind::kStart) != nullptr;
  return table.cells.All(column, [&](std::string_view text) {
    return NumberIn(text) || SaysOpen(text) || (has_start && LooksLikeDate(text));
  });
}

// Numbers under "Finished" may stand for yes and no.
bool HoldsActuals(const OpenTasks& table, int column) {
  return table.cells.All(column, [&](std::string_view text) {
    return NumberIn(text) ? HeaderHas(table, column, "actual")
                          : LooksLikeDate(text) || IsClockTime(text);
  });
}

// A planning tool's export has this column whether or not the work has begun.
bool HoldsPercentages(const OpenTasks& table, int column) {
  return !HeaderHas(table, column, "status") && table.cells.All(column, [](std::string_view text) {
    return GuessQuantity(text).has_value();
  });
}

bool HoldsStatuses(const OpenTasks& table, int column) {
  return table.cells.Any(column, ShareDoneOfStatus);
}

bool IsLength(std::string_view text) { return NumberIn(text) || IsClockTime(text); }

bool HoldsSetUps(const OpenTasks& table, int column) {
  return table.cells.Any(column, IsLength) &&
         table.columns.Meaning(column).HintsFully(Role::kSetUp);
}

// Only the header of the durations can tell that they are for one piece.
bool HoldsQuantities(const OpenTasks& table, int column) {
  return table.columns.Meaning(column).HintsFully(Role::kQuantity) &&
         table.columns.Meaning(table.columns.middle()).pieces;
}

// And not what another of its words suggests.
bool HoldsRemarks(const OpenTasks& table, int column) {
  const HeaderMeaning& meaning = table.columns.Meaning(column);
  return meaning.hints.front() == Role::kRemark || HeaderHas(table, column, "baseline");
}

bool HoldsLengths(const OpenTasks& table, int column) { return table.cells.HoldsNumbers(column); }
bool HoldsAnything(const OpenTasks& /*table*/, int /*column*/) { return true; }

struct Trial {
  Role role;
  bool (*fits)(const OpenTasks&, int column);
  bool needs_hint = true;
};

constexpr auto kTrials = std::to_array<Trial>({
    {Role::kLinkType, HoldsLinkTypes, /*needs_hint=*/false},
    {Role::kLag, HoldsLags},
    {Role::kOutlineNumber, HoldsOutlineNumbers},
    {Role::kRowType, HoldsRowTypes, /*needs_hint=*/false},
    {Role::kCalendar, HoldsCalendars},
    {Role::kOnBreak, HoldsRulesForBreaks, /*needs_hint=*/false},
    {Role::kFamily, HoldsFamilies, /*needs_hint=*/false},
    {Role::kOtherMachine, HoldsAnything},
    {Role::kVariance, HoldsVariances},
    {Role::kRemaining, HoldsLengths},
    {Role::kPercentComplete, HoldsPercentages},
    {Role::kSetUp, HoldsSetUps},
    {Role::kQuantity, HoldsQuantities},
    {Role::kEarliestStart, HoldsPoints},
    {Role::kDue, HoldsDueDates},
    {Role::kActualStart, HoldsActuals},
    {Role::kActualFinish, HoldsActuals},
    {Role::kPercentComplete, HoldsStatuses},
    {Role::kConstraint, HoldsAnything},
    {Role::kConstraintDate, HoldsPoints},
    {Role::kWeight, HoldsWeights},
    {Role::kComputed, HoldsAnything},
    {Role::kRemark, HoldsRemarks},
});

void Try(const Trial& trial, OpenTasks& table) {
  for (const int column : trial.needs_hint ? table.Hinting(trial.role) : table.Undecided()) {
    if (table.columns.Has(trial.role) && !MayRepeat(trial.role)) return;
    if (trial.fits(table, column)) table.Read(column, trial.role);
  }
}

// Numbers that stand beside the types of links, and only in rows with links, are likely their lags.
void RefuseHiddenLags(OpenTasks& table) {
  const Columns& columns = table.columns;
  if (!columns.Has(Role::kLinkType) || columns.Has(Role::kLag) || columns.links().empty()) return;
  const int column = columns[Role::kLinkType] + 1;
  const int links = columns.links().front();
  const auto is_zero = [](std::string_view text) { return NumberIn(text) == 0; };
  const auto fits = [&](const FilledCell& cell) {
    return is_zero(cell.text) || !SaysNotApplicable((*cell.row)[links]);
  };
  if (std::ranges::count(table.Undecided(), column) > 0 && table.cells.HoldsNumbers(column) &&
      !table.cells.All(column, is_zero) && std::ranges::all_of(table.cells[column], fits)) {
    table.Refuse(column, "it has numbers only where there are links, as lags would", {Role::kLag});
  }
}

}  // namespace

std::optional<RowsById> JudgeColumns(OpenTasks& table) {
  JudgeShop(table);
  std::optional<RowsById> naming = JudgeLinks(table);
  for (const Trial& trial : kTrials) Try(trial, table);
  RefuseHiddenLags(table);
  JudgeTimes(table);
  JudgeTheRest(table);
  table.NoteTheRest();
  return naming;
}

}  // namespace ballast::tables
