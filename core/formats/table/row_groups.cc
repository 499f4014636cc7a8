#include "core/formats/table/row_groups.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/findings/errors.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

// Whether `row` states a link, and nothing else that `first` does not.
bool OnlyAddsLink(const Row& row, const Row& first, const Columns& columns) {
  bool has_link = false;
  for (const Row::Cell& cell : row.cells) {
    const std::optional<Role> role = columns.RoleOf(cell.column);
    has_link |= HoldsLinks(role);
    if (cell.text != first[cell.column] && !(role && MayRepeat(*role))) return false;
  }
  return has_link;
}

RowGroup GroupOf(const Row& row, std::string id, const Columns& columns) {
  return {.id = std::move(id), .name = row[columns[Role::kName]], .ways = {&row}, .rows = {&row}};
}

absl::Status RepeatedId(const RowGroup& group, const Columns& columns) {
  const int column = columns[Role::kId];
  Phrase cure;
  if (columns.Has(Role::kMachine) || columns.Has(Role::kStep)) {
    cure =
        Phrase::Of("; if these rows are the steps of one order, say that the column holds orders",
                   columns.CureBy(column, Role::kOrder));
  } else if (columns.Meaning(column).role != Role::kId) {
    cure = Phrase::Of("; if another column holds the ids, say which", Cure{"columns", "", "id"});
  }
  return BadInput(Quoted(group.id), " is already the id of row ", group.rows[0]->number, cure);
}

std::vector<RowGroup> GroupTasks(const std::vector<const Row*>& rows, const Columns& columns,
                                 TableFindings& findings) {
  const int id_column = columns[Role::kId];
  const int machine = columns[Role::kMachine];
  std::vector<RowGroup> groups;
  std::map<std::string_view, size_t> positions;
  for (const Row* row : rows) {
    const std::string& id = (*row)[id_column];
    if (id.empty()) {
      const bool goes_on = !groups.empty() && OnlyAddsLink(*row, *groups.back().rows[0], columns);
      if (goes_on) groups.back().rows.push_back(row);
      if (!goes_on) findings.Check(*row, id_column, BadInput("the id is missing"));
      continue;
    }
    if (!findings.Check(*row, id_column, CheckIdSize(id))) continue;
    const auto [position, is_new] = positions.emplace(id, groups.size());
    if (is_new) {
      groups.push_back(GroupOf(*row, id, columns));
      continue;
    }
    RowGroup& group = groups[position->second];
    group.rows.push_back(row);
    if (OnlyAddsLink(*row, *group.rows[0], columns)) continue;
    // Without links, such rows could as well be steps that follow each other.
    if (!columns.links().empty() && !(*row)[machine].empty() &&
        (*row)[machine] != (*group.rows[0])[machine]) {
      findings.NoteOf(*row, kAssumed,
                      "it repeats an id, and is read as another choice of a machine");
      group.ways.push_back(row);
    } else {
      findings.Check(*row, id_column, RepeatedId(group, columns));
    }
  }
  return groups;
}

class OperationGrouper {
 public:
  OperationGrouper(const Columns& columns, TableFindings& findings)
      : columns_(columns), findings_(findings) {}

  std::vector<RowGroup> Group(const std::vector<const Row*>& rows) && {
    const int step_column = columns_[Role::kStep];
    FindNumbering(rows);
    // Merged cells leave the order, and perhaps the step, in only the first of their rows.
    std::string_view order;
    std::string_view step;
    for (const Row* row : rows) {
      const std::string& stated = (*row)[columns_[Role::kOrder]];
      if (!stated.empty() && stated != order) step = "";
      if (!stated.empty()) order = stated;
      if (!(*row)[step_column].empty()) step = (*row)[step_column];
      absl::Status status = order.empty() ? BadInput("the order is missing") : CheckIdSize(order);
      if (!findings_.Check(*row, columns_[Role::kOrder], status)) continue;
      status =
          step_column >= 0 && step.empty() ? BadInput("the step is missing") : CheckIdSize(step);
      if (findings_.Check(*row, step_column, status)) Add(*row, order, step);
    }
    std::vector<RowGroup> groups;
    for (auto& [place, group] : steps_) groups.push_back(std::move(group));
    return groups;
  }

 private:
  struct Order {
    std::string name;  // As it is first spelt.
    int position;
    int steps = 0;
    std::string_view last_step;
  };

  // A few steps without a number among many with one are slips.
  void FindNumbering(const std::vector<const Row*>& rows) {
    const int column = columns_[Role::kStep];
    std::vector<const Row*> named;
    size_t numbered = 0;
    for (const Row* row : rows) {
      if (StepNumber((*row)[column])) {
        ++numbered;
      } else if (!(*row)[column].empty()) {
        named.push_back(row);
      }
    }
    is_numbered_ = numbered > 0 && named.empty();
    if (!is_numbered_)
      findings_.Note(
          kAssumed,
          "no column numbers the steps, so each order's steps follow the order of its rows");
    if (named.size() >= numbered) return;
    for (const Row* row : named) {
      findings_.Check(*row, column,
                      BadInput("expected the step's number, but found ", Quoted((*row)[column])));
    }
  }

  void Add(const Row& row, std::string_view name, std::string_view step) {
    Order& order =
        orders_
            .try_emplace(Folded(name), Order{std::string(name), static_cast<int>(orders_.size())})
            .first->second;
    // A step that is known by its name may come again later in the route.
    if (step.empty() || step != std::exchange(order.last_step, step)) ++order.steps;
    const double number = is_numbered_ ? *StepNumber(step) : order.steps;
    const auto [entry, is_new] = steps_.try_emplace({order.position, number});
    RowGroup& group = entry->second;
    if (!is_new) return AddChoice(row, group);

    std::string id = row[columns_[Role::kId]];
    if (id.empty()) {
      // "010" and "Op 10" stay as they are typed, and a data frame's "10.0" is 10.
      const bool is_as_typed = is_numbered_ && (IsDigits(step) || !GuessQuantity(step));
      id = absl::StrCat(order.name, ".", is_as_typed ? std::string(step) : absl::StrCat(number));
    }
    if (!findings_.Check(row, CheckIdSize(id))) id.clear();
    group = GroupOf(row, id, columns_);
    group.order = order.name;
    if (group.name.empty() && !is_numbered_) group.name = step;
  }

  void AddChoice(const Row& row, RowGroup& group) {
    const Row& first = *group.rows[0];
    group.rows.push_back(&row);
    if (OnlyAddsLink(row, first, columns_)) return;
    for (const Row::Cell& cell : row.cells) {
      const bool may_be_order =
          !columns_.RoleOf(cell.column) && columns_.Meaning(cell.column).HintsFully(Role::kOrder);
      if (!may_be_order || cell.text == first[cell.column]) continue;
      findings_.Check(row, cell.column,
                      BadInput("it has the order and the step of row ", first.number,
                               ", but differs here; say that this column holds the orders",
                               columns_.CureBy(cell.column, Role::kOrder), ", or have it ignored"));
    }
    group.ways.push_back(&row);
  }

  const Columns& columns_;
  TableFindings& findings_;
  bool is_numbered_ = false;
  std::map<std::string, Order> orders_;
  std::map<std::pair<int, double>, RowGroup> steps_;  // By the order's position and the step.
};

}  // namespace

std::vector<RowGroup> GroupRows(const std::vector<const Row*>& rows, const Columns& columns,
                                TableFindings& findings) {
  return columns.Has(Role::kOrder) ? OperationGrouper(columns, findings).Group(rows)
                                   : GroupTasks(rows, columns, findings);
}

std::optional<double> StepNumber(std::string_view typed) {
  const std::string step = Narrowed(typed);
  const size_t digits = step.find_first_of("0123456789");
  if (digits == std::string_view::npos ||
      !IsOneOf(Keyword(step.substr(0, digits)), "  o op operation s step stage t task ")) {
    return std::nullopt;
  }
  const std::optional<Quantity> quantity = GuessQuantity(step.substr(digits));
  return quantity && quantity->unit == nullptr ? std::optional(quantity->number) : std::nullopt;
}

}  // namespace ballast::tables
