#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "core/formats/table/judge/judge.h"
#include "core/formats/table/row_groups.h"

namespace ballast::tables {
namespace {

constexpr std::array kIdentifyingEnds = {"id",     "no",      "nr",       "number",  "code",
                                         "name",   "seq",     "sequence", "order",   "center",
                                         "centre", "station", "machine",  "machines"};

std::string HeaderWord(const OpenTasks& table, int column) {
  return Keyword(Heading(table.columns.header()[column]).title);
}

// The columns that may identify a `role`: "Machine" and "Machine no.", but not "Machine cost".
std::vector<int> Identifying(const OpenTasks& table, Role role) {
  if (table.columns.Has(role)) return table.columns.All(role);
  std::vector<int> found;
  for (const Row::Cell& cell : table.columns.header().cells) {
    const HeaderMeaning& meaning = table.columns.Meaning(cell.column);
    if (!meaning.Hints(role) || table.columns.RoleOf(cell.column) > Role::kName ||
        table.cells[cell.column].empty()) {
      continue;
    }
    const std::string word = HeaderWord(table, cell.column);
    const auto ends_word = [&](const char* end) { return word.ends_with(end); };
    if (meaning.HintsFully(role) || std::ranges::any_of(kIdentifyingEnds, ends_word)) {
      found.push_back(cell.column);
    }
  }
  return found;
}

// Such a column may be the order, or the family, or a remark.
bool NamesProduct(const OpenTasks& table, int column) {
  return !table.columns.IsGiven(column) &&
         IsOneOf(HeaderWord(table, column), " part partno product item ");
}

int FindOrder(const OpenTasks& table) {
  if (table.columns.Has(Role::kOrder)) return table.columns[Role::kOrder];
  std::vector<int> orders = Identifying(table, Role::kOrder);
  std::stable_partition(orders.begin(), orders.end(),
                        [&](int column) { return !NamesProduct(table, column); });
  const auto found =
      std::ranges::find_if(orders, [&](int column) { return !table.cells.IsKey(column); });
  // Where each order has one row, a product that comes twice does not tie two orders together.
  const bool has_unique_order = !orders.empty() && table.cells.IsKey(orders.front()) &&
                                table.columns.RoleOf(orders.front()) == Role::kId;
  return found == orders.end() || has_unique_order ? -1 : *found;
}

bool VariesWithin(const OpenTasks& table, int column, int order) {
  std::map<std::string_view, std::string_view> first;
  return std::ranges::any_of(table.cells[column], [&](const FilledCell& cell) {
    const std::string& name = (*cell.row)[order];
    return name.empty() || first.emplace(name, cell.text).first->second != cell.text;
  });
}

bool HoldsStepNumbers(const OpenTasks& table, int column) {
  return table.cells.All(column,
                         [](std::string_view text) { return StepNumber(text).has_value(); });
}

// The numbered ones first.
std::vector<int> FindSteps(const OpenTasks& table, int order) {
  std::vector<int> steps = Identifying(table, Role::kStep);
  std::erase_if(steps, [&](int column) {
    const bool is_id = table.columns.Meaning(column).role == Role::kId && table.cells.IsKey(column);
    const bool is_plain = table.columns.IsGiven(column) || HeaderWord(table, column) == "step";
    return column == order || is_id || (!is_plain && !VariesWithin(table, column, order));
  });
  std::stable_partition(steps.begin(), steps.end(),
                        [&](int column) { return HoldsStepNumbers(table, column); });
  return steps;
}

// Outside a shop, "Line" or "Equipment" may be what is worked on, and "Machines" may count them.
int FindMachine(const OpenTasks& table, bool is_shop) {
  int doubtful = -1;
  for (const int column : Identifying(table, Role::kMachine)) {
    const HeaderMeaning& meaning = table.columns.Meaning(column);
    if (meaning.Hints(Role::kActualMachine) || meaning.Hints(Role::kOtherMachine)) continue;
    const std::string word = HeaderWord(table, column);
    const bool is_plain = (absl::StrContains(word, "machine") || word.starts_with("work")) &&
                          (word != "machines" || !table.cells.HoldsNumbers(column));
    if (is_plain || table.columns.IsGiven(column)) return column;
    if (is_shop && doubtful < 0) doubtful = column;
  }
  return doubtful;
}

void ReadOperations(OpenTasks& table, int order, const std::vector<int>& steps) {
  Columns& columns = table.columns;
  table.Read(order, Role::kOrder);
  if (!steps.empty()) table.Read(steps.front(), Role::kStep);
  // An operation is known by its order and step, so a title need not stand in for its id.
  if (const int id = columns[Role::kId]; id >= 0 && columns.Meaning(id).role != Role::kId) {
    columns.Assign(id, columns.Has(Role::kName) ? std::nullopt : std::optional(Role::kName));
  }
  if (steps.size() > 1 && !columns.Has(Role::kName) && !columns.RoleOf(steps.back())) {
    columns.Assign(steps.back(), Role::kName);
  }
}

// In a shop, a column "Resource" with one name in each cell holds the machines.
void ReadResourcesAsMachines(OpenTasks& table) {
  const int column = table.columns[Role::kResources];
  const auto is_one = [](std::string_view text) {
    return text.find_first_of(";,:=*[(\n") == std::string_view::npos;
  };
  if (table.columns.Has(Role::kOrder) && !table.columns.IsGiven(column) &&
      table.cells.All(column, is_one)) {
    table.Read(column, Role::kMachine);
  }
}

bool IsMachineName(std::string_view text) {
  const std::string word = Keyword(text);
  const size_t digits = word.find_first_of("0123456789");
  return digits != std::string::npos && IsOneOf(word.substr(0, digits), " m mc machine wc cnc ");
}

void RefuseHiddenMachines(OpenTasks& table) {
  if (table.columns.Has(Role::kMachine) || table.columns.Has(Role::kResources) ||
      table.columns.Has(Role::kDemand))
    return;
  for (const int column : table.Undecided()) {
    if (!table.cells.HasRepeats(column) || !table.columns.Meaning(column).hints.empty()) continue;
    const int order = table.columns[Role::kOrder];
    if (table.cells.All(column, IsMachineName) ||
        (order >= 0 && VariesWithin(table, column, order))) {
      table.Refuse(column, "it seems to hold machines", {Role::kMachine});
    }
  }
}

// Numbered steps that start again and again are those of orders, which another column names.
void RefuseHiddenOrders(OpenTasks& table) {
  for (const int step : Identifying(table, Role::kStep)) {
    if (table.columns.RoleOf(step) == Role::kId || !HoldsStepNumbers(table, step) ||
        !table.cells.HasRepeats(step) || table.cells.Index(step).size() < 2) {
      continue;
    }
    table.Refuse(step,
                 Phrase::Of("it numbers steps, but no column holds their orders",
                            Cure{"columns", "", "order"}),
                 {Role::kStep});
  }
}

}  // namespace

void JudgeShop(OpenTasks& table) {
  const int order = FindOrder(table);
  const std::vector<int> steps = order < 0 ? std::vector<int>() : FindSteps(table, order);
  const bool is_numbered = !steps.empty() && HoldsStepNumbers(table, steps.front());
  const bool has_links = !table.columns.links().empty();
  const int machine = FindMachine(table, is_numbered && !has_links);
  // Links that the table states are not added to on the strength of the order of its rows.
  const bool is_routed =
      is_numbered ? machine >= 0 || !has_links
                  : !has_links && (machine >= 0 || table.columns.RoleOf(order) == Role::kId);
  const bool is_doubtful = order >= 0 && !is_numbered && NamesProduct(table, order) &&
                           table.columns.RoleOf(order) != Role::kId;
  if (table.columns.Has(Role::kOrder) ||
      (order >= 0 && is_routed && !is_doubtful && (machine >= 0 || !steps.empty()))) {
    ReadOperations(table, order, steps);
  }
  if (machine >= 0) {
    table.Read(machine, Role::kMachine);
    for (const int column : table.Hinting(Role::kActualMachine))
      table.Read(column, Role::kActualMachine);
  }
  if (!has_links && !table.columns.Has(Role::kOrder)) RefuseHiddenOrders(table);
  if (machine < 0) ReadResourcesAsMachines(table);
  RefuseHiddenMachines(table);
}

}  // namespace ballast::tables
