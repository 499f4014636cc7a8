#include <algorithm>
#include <array>

#include "core/formats/table/judge/judge.h"

namespace ballast::tables {
namespace {

bool HasAnyOf(const std::string& keyword, const char* stems) {
  return std::ranges::any_of(SplitList(stems, " "), [&](std::string_view stem) {
    return keyword.find(stem) != std::string::npos;
  });
}

// A planning tool works out its starts from the links, unless a person has fixed them.
void JudgeStarts(OpenTasks& table, int column) {
  const auto has_manual = [&](const auto& entry) {
    return table.cells.Any(entry.first, [](std::string_view text) {
      return text.size() == 18 && Keyword(text) == "manuallyscheduled";
    });
  };
  const bool is_linked =
      std::ranges::any_of(table.columns.links(),
                          [&](int links) { return !table.cells[links].empty(); }) ||
      table.columns.Has(Role::kFromEvent) || table.columns.Has(Role::kMachine);
  const bool has_fixed =
      std::ranges::any_of(table.cells.by_column(), has_manual) ||
      (!table.columns.Has(Role::kConstraint) &&
       table.cells.Any(column, [](std::string_view text) { return text.ends_with('*'); }));
  if (is_linked && !has_fixed) return;
  table.Refuse(column,
               is_linked ? "some of its dates were fixed by hand"
                         : "the table has no links, so only these dates order the work",
               {Role::kEarliestStart});
}

void JudgeDates(OpenTasks& table, int column) {
  const std::string word = Keyword(table.columns.header()[column]);
  if (IsOneOf(word, " start startdate begin begindate plannedstart scheduledstart ")) {
    if (table.cells.Index(column).size() > 1) JudgeStarts(table, column);
  } else if (table.times.start_status().ok() &&
             !HasAnyOf(word, "finish end creat updat modif enter order print resolv")) {
    table.Refuse(column, "its dates may bind the work", {Role::kEarliestStart, Role::kDue});
  }
}

void JudgeNumbers(OpenTasks& table, int column) {
  constexpr double kMostLikelyDemand = 100;
  const std::string& header = table.columns.header()[column];
  const HeaderMeaning& meaning = table.columns.Meaning(column);
  const auto all_are = [&](double value) {
    return table.cells.All(column, [&](std::string_view text) { return NumberIn(text) == value; });
  };
  const bool has_parts = table.columns.Has(Role::kQuantity) || table.columns.Has(Role::kSetUp);
  if (all_are(0) || (has_parts && HasAnyOf(Keyword(header), "total"))) return;
  if (table.columns.Meaning(table.columns.middle()).pieces && !table.columns.Has(Role::kQuantity) &&
      meaning.hints.empty()) {
    return table.Refuse(column, "the durations are for one piece, and it may count the pieces",
                        {Role::kQuantity});
  }
  if (meaning.Hints(Role::kQuantity)) {
    const bool is_whole = HasAnyOf(Keyword(table.columns.header()[table.columns.middle()]),
                                   "total perlot perbatch perorder");
    if (!table.columns.Has(Role::kMachine) || table.columns.Has(Role::kQuantity) || is_whole ||
        all_are(1))
      return;
    return table.Refuse(column, "the durations may be for one piece, or for all",
                        {Role::kQuantity});
  }
  for (const Role role :
       {Role::kSetUp, Role::kLag, Role::kOptimistic, Role::kMostLikely, Role::kPessimistic}) {
    if (meaning.Hints(role) && !HasAnyOf(Keyword(header), "flag"))
      return table.Refuse(column, "its header suggests times that count", {role});
  }
  // These name or rank the rows.
  if (std::ranges::any_of(meaning.hints, [](Role hint) {
        return hint <= Role::kWeight || hint == Role::kOutlineNumber ||
               hint == Role::kOutlineLevel || hint == Role::kVariance || hint == Role::kDuration;
      }))
    return;
  if (table.columns.Has(Role::kMean) && !table.columns.Has(Role::kDeviation) &&
      !table.columns.Has(Role::kVariance) && !table.columns.Has(Role::kOptimistic)) {
    return table.Refuse(column, "it may hold the spread about the means",
                        {Role::kDeviation, Role::kVariance});
  }
  const auto has_unit = [](std::string_view text) { return GuessQuantity(text)->unit != nullptr; };
  if (IsTimeUnit(meaning.unit) || table.cells.Any(column, has_unit) ||
      HasAnyOf(Keyword(header), "time wait queue cure curing dry cool buffer teardown transport")) {
    return table.Refuse(column,
                        "it holds times, which may add to the work or come between its steps",
                        {Role::kSetUp, Role::kLag});
  }
  const auto is_count = [&](std::string_view text) {
    return IsDigits(text) && NumberIn(text) <= kMostLikelyDemand;
  };
  // Numbers that count up by one only number the rows.
  const bool counts_rows = table.cells.IsKey(column) && table.cells.rows().size() > 2 &&
                           *NumberIn(table.cells[column].back().text) -
                                   *NumberIn(table.cells[column].front().text) + 1 ==
                               static_cast<double>(table.cells.rows().size());
  if (header.empty() || meaning.has_unknown_note || meaning.Hints(Role::kRemark) || counts_rows ||
      !table.cells.All(column, is_count))
    return;
  table.columns.Assign(column, Role::kIgnored);
  table.findings.Check(
      BadInput(table.columns.Place(table.columns.header(), column),
               ": it may hold demands for a resource; give its capacity, or have it ignored",
               Cure{"capacities", header}, table.columns.CureBy(column, Role::kIgnored)));
}

bool CountsMachines(const OpenTasks& table, int column) {
  return table.columns.Has(Role::kMachine) &&
         IsOneOf(Keyword(table.columns.header()[column]),
                 " capacity machinecapacity machinesavailable availablemachines machinecount "
                 "numberofmachines noofmachines parallelmachines ") &&
         table.cells.HoldsNumbers(column);
}

void JudgeMachineCounts(OpenTasks& table, int column) {
  if (table.cells.All(column, [](std::string_view text) { return NumberIn(text) == 1; })) return;
  table.Refuse(column,
               Phrase::Of("it may hold capacities, but each machine's is given once",
                          CureBySetting("Capacity (NAME)=2")),
               {});
}

void JudgeWords(OpenTasks& table, int column) {
  const std::string word = Keyword(table.columns.header()[column]);
  const HeaderMeaning& meaning = table.columns.Meaning(column);
  const auto names_resource = [&](std::string_view text) {
    return std::ranges::any_of(SplitList(text, ";,:=*[("), [&](std::string_view name) {
      return table.resources.Find(name) != nullptr;
    });
  };
  const bool is_shared = table.columns.Has(Role::kMachine) && table.cells.HasRepeats(column) &&
                         IsOneOf(word, " operator tool fixture mould mold die ");
  const bool adds_days = HasAnyOf(word, "weekend saturday sunday") &&
                         table.cells.Any(column, SaysYes) &&
                         table.settings.Find(Setting::Kind::kWeek) != nullptr;
  if (adds_days || (meaning.HintsFully(Role::kCalendar) && table.cells.Index(column).size() > 1)) {
    table.Refuse(
        column,
        Phrase::Of("its values call for several calendars, and no setting gives their days",
                   CureBySetting("Working week (NAME)=Mon-Sat")),
        {Role::kCalendar});
  } else if (meaning.HintsFully(Role::kMachine) && table.columns.Has(Role::kMachine) &&
             HasAnyOf(word, "1 2 3 4")) {
    table.Refuse(
        column,
        "it holds further machines, but each step, and each choice of a machine, needs a row",
        {Role::kResources});
  } else if (!table.columns.Has(Role::kResources) &&
             (is_shared || table.cells.All(column, names_resource))) {
    table.Refuse(column, "it names resources", {Role::kResources});
  }
}

// Refuses a column whose header says that it counts, though it could not be read as that.
bool RefuseByHeader(OpenTasks& table, int column) {
  const std::string word = Keyword(table.columns.header()[column]);
  const HeaderMeaning& meaning = table.columns.Meaning(column);
  const auto has_value = [](std::string_view text) {
    return text.find_first_of("123456789") != std::string_view::npos;
  };
  if (!table.cells.Any(column, has_value)) return false;
  if (meaning.Hints(Role::kDuration) &&
      HasAnyOf(word, "revised updated adjusted forecast current")) {
    table.Refuse(column, "it may replace the durations", {Role::kDuration});
  } else if (HasAnyOf(word,
                      "contingency efficiency uncertainty allocation scrap qtydone qtycomplete "
                      "quantitydone")) {
    table.Refuse(
        column,
        "it could move a date, but is not read; the durations and demands must allow for it", {});
  } else if (meaning.full_hints > 0 && !table.cells.HoldsNumbers(column) &&
             (meaning.hints[0] == Role::kLag || meaning.hints[0] == Role::kQuantity ||
              (HoldsTimes(meaning.hints[0]) && meaning.hints[0] != Role::kDuration &&
               meaning.hints[0] != Role::kDue && meaning.hints[0] != Role::kVariance))) {
    table.Refuse(column, "its header says that it counts, but not all its cells can be read so",
                 {meaning.hints[0]});
  }
  return table.columns.RoleOf(column).has_value();
}

}  // namespace

void JudgeTheRest(OpenTasks& table) {
  for (const int column : table.Undecided()) {
    if (RefuseByHeader(table, column)) continue;
    if (CountsMachines(table, column)) {
      JudgeMachineCounts(table, column);
    } else if (table.cells.HoldsNumbers(column)) {
      JudgeNumbers(table, column);
    } else if (table.cells.All(column, LooksLikeDate)) {
      JudgeDates(table, column);
    } else {
      JudgeWords(table, column);
    }
  }
}

}  // namespace ballast::tables
