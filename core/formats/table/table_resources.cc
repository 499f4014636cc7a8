#include "core/formats/table/table_resources.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/problem_file.h"
#include "proto/accessors.h"

namespace ballast::tables {
namespace {

// As in the benchmark files, machine 1 is M1.
std::string MachineName(std::string_view name) {
  return (IsDigits(name) ? "M" : "") + std::string(name);
}

constexpr int kHundredths = 100;

// The name and the units in "crew:3" or "crew[300%]".
Heading DemandIn(std::string_view entry) {
  Heading demand(entry);
  if (const size_t sign = entry.find_last_of(":=*"); sign != std::string_view::npos) {
    demand.title = Trimmed(entry.substr(0, sign));
    demand.note = Trimmed(entry.substr(sign + 1));
  }
  if (demand.title == entry) demand.note = "1";
  return demand;
}

double UnitsIn(Quantity quantity) {
  return quantity.number / (quantity.unit == &kPercent ? 100 : 1);
}

bool IsFraction(std::string_view text) {
  const double units = UnitsIn(GuessQuantity(text).value_or(Quantity()));
  return units != std::trunc(units);
}

}  // namespace

std::string ResourceKey(std::string_view name) {
  std::string key = Folded(name);
  const size_t number = key.find_first_of("0123456789");
  if (number == 0 || number == std::string::npos) return key;
  const size_t word_end = key.find_last_not_of(" -_", number - 1) + 1;
  return key.erase(word_end, number - word_end);
}

TableResources::TableResources(const OpenTable& table, const NumberStyle& style,
                               const v1::ImportProblemRequest& request, v1::Problem& problem)
    : columns_(table.columns),
      cells_(table.cells),
      style_(style),
      problem_(problem),
      findings_(table.findings) {
  for (const auto& [name, capacity] : request.capacities())
    given_.try_emplace(ResourceKey(name), name, capacity);
  for (const FilledCell& cell : cells_[columns_[Role::kResources]]) {
    for (const std::string_view entry : SplitList(cell.text, ";,\n")) {
      if (const Heading demand = DemandIn(entry); IsFraction(demand.note))
        fractional_.insert(ResourceKey(demand.title));
    }
  }
}

absl::Status TableResources::StateCapacity(const std::string& name, int capacity) {
  if (stated_.try_emplace(ResourceKey(MachineName(name)), capacity).first->second == capacity)
    return absl::OkStatus();
  return BadInput("an earlier row gives ", Quoted(name), " another capacity");
}

void TableResources::FindColumns(const Row& capacities) {
  for (const Row::Cell& cell : columns_.header().cells)
    findings_.Check(FindColumn(cell, capacities));
}

absl::Status TableResources::FindColumn(const Row::Cell& header, const Row& capacities) {
  const Phrase place = columns_.Place(columns_.header(), header.column);
  const Heading heading(header.text);
  const std::string& name = IsDigits(heading.note) ? heading.title : header.text;
  const std::string key = ResourceKey(name);
  const bool is_given = given_.contains(key);
  const std::optional<Role> role = columns_.RoleOf(header.column);
  if (role && !(is_given && role == Role::kIgnored)) {
    if (!is_given) return absl::OkStatus();
    return BadInput(place, ": this header has a meaning of its own; to make it a resource's, ",
                    "have that ignored", columns_.CureBy(header.column, Role::kIgnored));
  }
  BALLAST_ASSIGN_OR_RETURN(const std::optional<int> capacity,
                           StatedCapacity(capacities, header.column));
  const auto stated = stated_.find(key);
  if (!capacity && !is_given && stated == stated_.end()) return absl::OkStatus();
  if (capacity && stated != stated_.end() && stated->second != capacity)
    return BadInput(place, ": the settings give another capacity");
  if (by_name_.contains(key)) return BadInput(place, ": another column is for the same resource");
  BALLAST_RETURN_IF_ERROR(At(place, CheckIdSize(name)));
  ids_by_column_[header.column] = Add(name, capacity.value_or(0));
  columns_.Assign(header.column, Role::kDemand);
  if (cells_.Any(header.column, IsFraction)) fractional_.insert(key);
  return absl::OkStatus();
}

v1::Resource* TableResources::Find(std::string_view name) const {
  auto found = by_name_.find(ResourceKey(name));
  if (found == by_name_.end()) found = by_name_.find(ResourceKey(MachineName(name)));
  return found == by_name_.end() ? nullptr : found->second;
}

std::string TableResources::SuggestionFor(std::string_view name) const {
  std::vector<std::string> ids;
  for (const v1::Resource& resource : problem_.resources()) ids.push_back(resource.id());
  return Suggestion(name, ids);
}

void TableResources::ReadDemands(const Row& row, v1::Activity& activity) {
  for (const Row::Cell& cell : row.cells) {
    if (SaysNone(cell.text)) continue;
    if (cell.column == columns_[Role::kResources]) {
      findings_.Check(row, cell.column, ReadList(cell.text, activity));
    } else if (ids_by_column_.contains(cell.column)) {
      findings_.Check(row, cell.column,
                      AddDemand(ids_by_column_.at(cell.column), cell.text, activity));
    }
  }
}

std::vector<std::string> TableResources::ReadMachines(const Row& row) {
  constexpr int kMostInCell = 100;
  const int column = columns_[Role::kMachine];
  std::vector<std::string> ids;
  // In a list by machine, merged cells leave each in only the first of its rows.
  std::string list = row[column];
  const auto next = std::ranges::upper_bound(cells_[column], &row, {}, &FilledCell::row);
  if (list.empty() && column == 0 && next != cells_[column].begin()) list = next[-1].text;
  if (SaysNotApplicable(list)) return ids;
  if (list.find(" + ") != std::string::npos && !columns_.IsGiven(column)) {
    findings_.Check(row, column,
                    BadInput("it may name one machine, or several resources",
                             columns_.CureBy(column, Role::kMachine),
                             columns_.CureBy(column, Role::kResources)));
  }
  absl::StrReplaceAll({{" or ", "|"}, {" / ", "|"}}, &list);
  if (const std::string& other = row[columns_[Role::kOtherMachine]]; !SaysNotApplicable(other))
    list += "|" + other;
  const std::vector<std::string_view> names = SplitList(list, "|;,\n");
  if (!findings_.Check(row, column,
                       CheckLimit(std::ssize(names), kMostInCell, "machines in the cell")))
    return ids;
  for (const std::string_view name : names) {
    if (!findings_.Check(row, column, CheckIdSize(name))) continue;
    const v1::Resource* known = Find(MachineName(name));
    ids.push_back(known != nullptr ? known->id() : Add(MachineName(name), 1));
    machines_.insert(ids.back());
  }
  if (ids.size() > 1 && list.find('|') == std::string::npos) {
    findings_.NoteOf(row, kAssumed, "its machines are a choice of one");
  }
  return ids;
}

void TableResources::ReportMissingCapacities() {
  std::erase_if(missing_, [&](const std::string& id) { return IsMachine(id); });
  if (missing_.empty()) return;
  const bool is_one = missing_.size() == 1;
  findings_.Check(BadInput(
      columns_.Place(columns_.header(), columns_[Role::kResources]), ": ",
      is_one ? "the resource " : "the resources ", QuotedList(missing_), is_one ? " has" : " have",
      " no capacity; give one for each or for all, or have the column ignored",
      Cure{"capacities", missing_[0], "2"}, Cure{"capacities", kAnyResource, "1"},
      columns_.CureBy(columns_[Role::kResources], Role::kIgnored)));
}

void TableResources::ScaleCapacities() {
  for (const std::string& name : fractional_) {
    v1::Resource* resource = Find(name);
    if (resource == nullptr) continue;
    if (IsMachine(resource->id()) ||
        MostUnitsOf(*resource) > std::numeric_limits<int>::max() / kHundredths) {
      findings_.Check(BadInput(Quoted(resource->id()),
                               " is a machine, or too large, to be needed in fractions"));
      continue;
    }
    resource->set_unit_scale(kHundredths);
    resource->set_capacity(kHundredths * resource->capacity());
    for (auto& entry : *resource->mutable_availability())
      entry.set_capacity(kHundredths * entry.capacity());
  }
}

absl::StatusOr<std::optional<int>> TableResources::StatedCapacity(const Row& capacities,
                                                                  int column) const {
  const std::string note = Heading(columns_.header()[column]).note;
  const bool is_in_row = std::ranges::any_of(capacities[column], absl::ascii_isdigit);
  if (!is_in_row && !IsDigits(note)) return std::optional<int>();
  const Phrase place = columns_.Place(is_in_row ? capacities : columns_.header(), column);
  const absl::StatusOr<int> capacity = style_.ReadCount(is_in_row ? capacities[column] : note);
  if (!capacity.ok()) return At(place, capacity.status());
  if (IsDigits(note) && style_.ReadCount(note) != capacity) {
    return BadInput(place, ": the header gives another capacity");
  }
  return std::optional(*capacity);
}

// Reads "crew:3; pump" or "crew[3], pump".
absl::Status TableResources::ReadList(const std::string& cell, v1::Activity& activity) {
  const std::string list = absl::StrReplaceAll(cell, {{" + ", ";"}});
  for (const std::string_view entry : SplitList(list, ";,\n")) {
    const Heading demand = DemandIn(entry);
    if (demand.title.empty()) return BadInput(Quoted(entry), " names no resource");
    BALLAST_RETURN_IF_ERROR(CheckIdSize(demand.title));
    const std::string key = ResourceKey(demand.title);
    if (!by_name_.contains(key)) {
      const auto any = given_.find(kAnyResource);
      if (!given_.contains(key) && !stated_.contains(key) && any == given_.end())
        missing_.push_back(demand.title);
      Add(demand.title, any == given_.end() ? 1 : any->second.second);
    }
    BALLAST_RETURN_IF_ERROR(AddDemand(by_name_.at(key)->id(), demand.note, activity));
  }
  return absl::OkStatus();
}

absl::Status TableResources::AddDemand(const std::string& id, std::string_view units,
                                       v1::Activity& activity) const {
  BALLAST_ASSIGN_OR_RETURN(const Quantity stated, style_.ReadQuantity(units));
  // Rounding down lets three thirds fit into one.
  const double parts =
      UnitsIn(stated) * (fractional_.contains(ResourceKey(id)) ? kHundredths : 1) + 1e-6;
  if ((stated.unit != nullptr && stated.unit != &kPercent) ||
      parts >= std::numeric_limits<int>::max()) {
    return BadInput("expected a number of units, but found ", Quoted(units));
  }
  const int count = static_cast<int>(parts);
  if (count == 0 || activity.mutable_demands()->insert({id, count}).second) return absl::OkStatus();
  return BadInput("the demand for ", Quoted(id), " is given twice");
}

const std::string& TableResources::Add(const std::string& name, int capacity) {
  const std::string key = ResourceKey(name);
  const auto given = given_.find(key);
  if (const auto stated = stated_.find(key); stated != stated_.end()) capacity = stated->second;
  v1::Resource& resource = *problem_.add_resources();
  resource.set_id(given != given_.end() ? given->second.first : name);
  resource.set_capacity(given != given_.end() ? given->second.second : capacity);
  by_name_[key] = &resource;
  return resource.id();
}

}  // namespace ballast::tables
