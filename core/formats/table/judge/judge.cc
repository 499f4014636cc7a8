#include "core/formats/table/judge/judge.h"

#include <algorithm>
#include <array>
#include <set>

#include "absl/strings/match.h"
#include "core/findings/errors.h"
#include "core/formats/table/outline.h"
#include "core/formats/text/dates.h"

namespace ballast {
namespace {

bool HeaderHas(const OpenTable& table, int column, const char* word) {
  return absl::StrContains(Keyword(table.columns.header()[column]), word);
}

bool HoldsLinkTypes(const OpenTable& table, int column) {
  return !table.columns.links().empty() && table.cells.All(column, [](std::string_view text) {
    return ParseLinkType(text).has_value();
  });
}

bool HoldsLags(const OpenTable& table, int column) {
  const auto is_lags = [](std::string_view text) {
    return text.find_first_of("+-.0123456789") == 0;
  };
  return !table.columns.links().empty() && !HeaderHas(table, column, "flag") &&
         !HeaderHas(table, column, "max") && table.cells.All(column, is_lags);
}

bool HoldsOutlineNumbers(const OpenTable& table, int column) {
  const auto is_dotted = [](std::string_view text) {
    return std::ranges::all_of(SplitList(text, "."), IsDigits);
  };
  return !table.columns.Has(Role::kOutlineLevel) && table.cells.All(column, is_dotted) &&
         !table.cells.HasRepeats(column);
}

bool HoldsRowTypes(const OpenTable& table, int column) {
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

bool HoldsCalendars(const OpenTable& table, int column) {
  return table.cells.Any(
      column, [&](std::string_view name) { return !table.calendars.IdFor(name).empty(); });
}

// "Normal" alone may as well be a priority.
bool HoldsDistributions(const OpenTable& table, int column) {
  const auto is_plain = [](std::string_view text) {
    return IsOneOf(Keyword(text), " fixed normal ");
  };
  const auto is_shape = [&](std::string_view text) {
    return is_plain(text) || IsOneOf(Keyword(text), " lognormal uniform triangular pert ");
  };
  return table.cells.All(column, is_shape) && !table.cells.All(column, is_plain);
}

bool HoldsFamilies(const OpenTable& table, int column) {
  const std::vector<const Setting*> changeovers = table.settings.Of(Setting::Kind::kChangeovers);
  if (HeaderHas(table, column, "family"))
    return !changeovers.empty() || table.columns.Has(Role::kMachine);
  const bool is_hinted = table.columns.Meaning(column).Hints(Role::kFamily);
  const auto is_named_family = [&](const CsvRow::Cell& cell) {
    return absl::StrContains(Keyword(cell.text), "family");
  };
  if (changeovers.empty() || (!is_hinted && table.cells.HoldsNumbers(column)) ||
      std::ranges::any_of(table.columns.header().cells, is_named_family)) {
    return false;
  }
  std::set<std::string> listed;
  for (const Setting* setting : changeovers) {
    for (const CsvRow& row : setting->matrix) listed.insert(Folded(row.cells.front().text));
  }
  if (listed.empty()) return is_hinted;
  return table.cells.Any(column,
                         [&](std::string_view text) { return listed.contains(Folded(text)); });
}

// "Weight (kg)" is no cost of being late.
bool HoldsWeights(const OpenTable& table, int column) {
  return table.columns.Has(Role::kDue) && table.cells.HoldsNumbers(column) &&
         !HeaderHas(table, column, "kg");
}

// A planning tool's variance is a slip against a baseline, which has a unit and a sign.
bool HoldsVariances(const OpenTable& table, int column) {
  return table.cells.All(column, [](std::string_view text) {
    const std::optional<Quantity> quantity = GuessQuantity(text);
    return quantity && quantity->number >= 0 && quantity->unit == nullptr;
  });
}

bool HoldsPoints(const OpenTable& table, int column) {
  return table.cells.All(column, [&](std::string_view text) {
    return NumberIn(text) || (table.times.start_status().ok() && LooksLikeDate(text));
  });
}

bool HasPresent(const OpenTable& table) {
  return table.settings.Find(Setting::Kind::kNow) != nullptr;
}

// Numbers under "Finished" may stand for yes and no.
bool HoldsActuals(const OpenTable& table, int column) {
  const auto is_actual = [&](std::string_view text) {
    if (NumberIn(text)) return HeaderHas(table, column, "actual");
    return table.times.start_status().ok() && (LooksLikeDate(text) || IsClockTime(text));
  };
  return HasPresent(table) && table.cells.All(column, is_actual);
}

// A planning tool's export has this column whether or not the work has begun.
bool HoldsPercentages(const OpenTable& table, int column) {
  const auto is_share = [&](std::string_view text) {
    return table.times.numbers().ReadPercentage(text).ok();
  };
  return HasPresent(table) && !table.columns.Has(Role::kRemaining) &&
         table.cells.All(column, is_share);
}

bool HoldsSetUps(const OpenTable& table, int column) {
  return table.columns.Has(Role::kMachine) && table.cells.HoldsNumbers(column) &&
         table.columns.Meaning(column).HintsFully(Role::kSetUp);
}

// Only the header of the durations can tell that they are for one piece.
bool HoldsQuantities(const OpenTable& table, int column) {
  const auto says = [&](const char* word) {
    return HeaderHas(table, table.columns.middle(), word);
  };
  return table.columns.Has(Role::kMachine) && table.cells.HoldsNumbers(column) &&
         table.columns.Meaning(column).HintsFully(Role::kQuantity) &&
         std::ranges::any_of(std::array{"perpiece", "perpart", "perunit"}, says);
}

bool HoldsLengths(const OpenTable& table, int column) { return table.cells.HoldsNumbers(column); }
bool HoldsAnything(const OpenTable& /*table*/, int /*column*/) { return true; }

struct Trial {
  Role role;
  bool (*fits)(const OpenTable&, int column);
  bool needs_hint = true;
};

constexpr auto kTrials = std::to_array<Trial>({
    {Role::kLinkType, HoldsLinkTypes, /*needs_hint=*/false},
    {Role::kLag, HoldsLags},
    {Role::kOutlineNumber, HoldsOutlineNumbers},
    {Role::kRowType, HoldsRowTypes, /*needs_hint=*/false},
    {Role::kCalendar, HoldsCalendars},
    {Role::kOnBreak, HoldsAnything},
    {Role::kDistribution, HoldsDistributions, /*needs_hint=*/false},
    {Role::kFamily, HoldsFamilies, /*needs_hint=*/false},
    {Role::kVariance, HoldsVariances},
    {Role::kRemaining, HoldsLengths},
    {Role::kPercentComplete, HoldsPercentages},
    {Role::kSetUp, HoldsSetUps},
    {Role::kQuantity, HoldsQuantities},
    {Role::kEarliestStart, HoldsPoints},
    {Role::kDue, HoldsPoints},
    {Role::kActualStart, HoldsActuals},
    {Role::kActualFinish, HoldsActuals},
    {Role::kWeight, HoldsWeights},
    {Role::kComputed, HoldsAnything},
    {Role::kRemark, HoldsAnything},
});

void Try(const Trial& trial, OpenTable& table) {
  for (const int column : trial.needs_hint ? table.Hinting(trial.role) : table.Undecided()) {
    if (table.columns.Has(trial.role) && !MayRepeat(trial.role)) return;
    if (trial.fits(table, column)) table.Read(column, trial.role);
  }
}

// Numbers that stand beside the types of links, and only in rows with links, are likely their lags.
void RefuseHiddenLags(OpenTable& table) {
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

// Whether the cells could list resources: some name comes twice, or is a resource's.
bool MayNameResources(const OpenTable& table, int column) {
  std::set<std::string> seen;
  return table.cells.Any(column, [&](std::string_view text) {
    return std::ranges::any_of(SplitList(text, ";,\n"), [&](std::string_view entry) {
      const std::string_view name = Trimmed(entry.substr(0, entry.find_first_of(":=*[(")));
      return table.resources.Find(name) != nullptr || !seen.insert(Folded(name)).second;
    });
  });
}

Phrase SaySo(const std::string& condition, const OpenTable& table, int column, Role role) {
  return Phrase::Of("; if ", condition, ", say so", table.columns.CureBy(column, role));
}

// What may be lost with a column, if its header suggests what it holds.
std::optional<Phrase> LossByHeader(const OpenTable& table, int column) {
  const Columns& columns = table.columns;
  const std::string word = Keyword(columns.header()[column]);
  const HeaderMeaning& meaning = columns.Meaning(column);
  if (meaning.Hints(Role::kPercentComplete) && !columns.Has(Role::kRemaining)) {
    return HasPresent(table) ? "; to read it, write each cell as a percentage, from 0% to 100%"
                             : "; to read it, give the present in a row \"Now\" above the header";
  }
  if (absl::StrContains(word, "complete") || IsOneOf(word, " status done progress "))
    return "; progress is read from actual dates or remaining durations";
  if (meaning.Hints(Role::kQuantity))
    return SaySo("the durations are for one piece", table, column, Role::kQuantity);
  if (word == "priority" && HoldsWeights(table, column))
    return SaySo("a higher number makes lateness cost more", table, column, Role::kWeight);
  if (meaning.hints.empty()) return std::nullopt;

  const Role hint = meaning.hints.front();
  if (hint == Role::kMachine && columns.Has(Role::kMachine))
    return "; each step, and each choice of a machine, needs a row of its own";
  // A part's name, beside its order's.
  if (meaning.hints == std::vector{Role::kOrder} && columns.Has(Role::kStep)) return "";
  if (hint <= Role::kStep || hint == Role::kRowType || hint == Role::kLinkType ||
      hint == Role::kDuration) {
    return std::nullopt;
  }
  return SaySo(absl::StrCat("it holds the ", NameOf(hint)), table, column, hint);
}

// What may be lost with a column, or nothing if it only holds titles or remarks.
Phrase LossOf(const OpenTable& table, int column) {
  const std::string& header = table.columns.header()[column];
  if (table.cells.All(column, LooksLikeDate)) {
    const std::vector<Role>& hints = table.columns.Meaning(column).hints;
    return Phrase::Of(
        SaySo("its dates bind the plan", table, column, hints.empty() ? Role::kDue : hints.front()),
        table.times.start_status().ok() ? "" : ", and give a row \"Start\" above the header");
  }
  if (const std::optional<Phrase> loss = LossByHeader(table, column)) return *loss;
  const bool is_time = !table.columns.Meaning(column).unit.empty() ||
                       IsTimeUnit(Heading(header).note) || HeaderHas(table, column, "time");
  if (!header.empty() && !is_time && table.cells.All(column, IsDigits)) {
    return "; if it is a resource, give its capacity, as in " + Quoted(header + " (4)");
  }
  if (table.cells.Any(column, [](std::string_view text) {
        return NumberIn(text.substr(0, text.find(".."))).has_value();
      })) {
    return Phrase::Of("; if its numbers matter, say what they are",
                      Cure{"columns", table.columns.CureBy(column, Role::kIgnored).key});
  }
  // A few cells mark out their rows in some way.
  const bool is_sparse = !table.cells[column].empty() && !table.cells.IsFull(column) &&
                         !table.cells.Any(column, [](std::string_view text) {
                           return absl::StrContains(std::string(text), ' ');
                         });
  return is_sparse || MayNameResources(table, column)
             ? SaySo("it names who or what does the work", table, column, Role::kResources)
             : "";
}

void ReportIgnored(OpenTable& table) {
  constexpr size_t kMostReported = 200;
  std::vector<int> ignored = table.Undecided();
  ignored.resize(std::min(ignored.size(), kMostReported));
  for (const int column : ignored) {
    const bool has_header = !table.columns.header()[column].empty();
    const std::string what = table.columns.Name(column) +
                             (has_header ? " is ignored" : " has no header, and is ignored");
    const Phrase loss = LossOf(table, column);
    loss.text.empty() ? table.findings.Note(kLeftOut, what)
                      : table.findings.Warn(kLeftOut, what, loss);
  }
  for (const Role role : {Role::kComputed, Role::kRemark}) {
    for (const int column : table.columns.All(role))
      table.findings.Note(kLeftOut, table.columns.Name(column), " is ignored");
  }
}

}  // namespace

std::vector<int> OpenTable::Undecided() const {
  std::set<int> all;
  for (const CsvRow::Cell& cell : columns.header().cells) all.insert(cell.column);
  for (const auto& entry : cells.by_column()) all.insert(entry.first);
  std::erase_if(all,
                [&](int column) { return columns.RoleOf(column) || resources.HasColumn(column); });
  return {all.begin(), all.end()};
}

std::vector<int> OpenTable::Hinting(Role role) const {
  std::vector<int> found = Undecided();
  std::erase_if(found, [&](int column) {
    return cells[column].empty() || !columns.Meaning(column).Hints(role);
  });
  return found;
}

void OpenTable::Read(int column, Role role) {
  columns.Assign(column, role);
  if (role == Role::kComputed || role == Role::kRemark ||
      Keyword(Heading(columns.header()[column]).title) == Keyword(NameOf(role)))
    return;
  findings.Note(kAssumed, columns.Name(column), " is read as \"", NameOf(role), "\"");
}

void OpenTable::Refuse(int column, const std::string& holds, const std::vector<Role>& roles) {
  columns.Assign(column, Role::kIgnored);
  if (!findings.Shows(column)) return;
  std::string others;
  for (const Role role : roles) absl::StrAppend(&others, NameOf(role), ", or ");
  findings.Check(BadInput(columns.Place(columns.header(), column), ": ", holds,
                          "; say what it is: ", others, "ignore",
                          columns.CureBy(column, roles.front())));
}

std::optional<RowsById> JudgeColumns(OpenTable table) {
  JudgeShop(table);
  std::optional<RowsById> naming = JudgeLinks(table);
  for (const Trial& trial : kTrials) Try(trial, table);
  RefuseHiddenLags(table);
  JudgeTimes(table);
  ReportIgnored(table);
  return naming;
}

}  // namespace ballast
