#include "core/formats/table/table_resources.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/problem_file.h"

namespace ballast {
namespace {

// As in the benchmark files, machine 1 is M1.
std::string MachineName(std::string_view name) {
  return (IsDigits(name) ? "M" : "") + std::string(name);
}

}  // namespace

TableResources::TableResources(const Columns& columns, const NumberStyle& style,
                               const std::map<std::string, int>& given, v1::Problem& problem,
                               TableFindings& findings)
    : columns_(columns), style_(style), problem_(problem), findings_(findings) {
  for (const auto& entry : given) given_.emplace(Folded(entry.first), entry);
}

absl::Status TableResources::StateCapacity(const std::string& name, int capacity) {
  if (stated_.try_emplace(Folded(MachineName(name)), capacity).first->second == capacity)
    return absl::OkStatus();
  return BadInput("an earlier row gives ", Quoted(name), " another capacity");
}

void TableResources::FindColumns(const CsvRow& capacities) {
  for (const CsvRow::Cell& cell : columns_.header().cells)
    findings_.Check(FindColumn(cell, capacities));
}

absl::Status TableResources::FindColumn(const CsvRow::Cell& header, const CsvRow& capacities) {
  const Phrase place = columns_.Place(columns_.header(), header.column);
  const Heading heading(header.text);
  const std::string& name = IsDigits(heading.note) ? heading.title : header.text;
  const bool is_given = given_.contains(Folded(name));
  if (columns_.RoleOf(header.column)) {
    if (!is_given) return absl::OkStatus();
    return BadInput(place, ": this header has a meaning of its own; to make it a resource's, ",
                    "put the capacity after it in brackets");
  }
  BALLAST_ASSIGN_OR_RETURN(const std::optional<int> capacity,
                           StatedCapacity(capacities, header.column));
  const auto stated = stated_.find(Folded(name));
  if (!capacity && !is_given && stated == stated_.end()) return absl::OkStatus();
  if (capacity && stated != stated_.end() && stated->second != capacity)
    return BadInput(place, ": the settings give another capacity");
  if (by_name_.contains(Folded(name)))
    return BadInput(place, ": another column is for the same resource");
  BALLAST_RETURN_IF_ERROR(At(place, CheckIdSize(name)));
  ids_by_column_[header.column] = Add(name, capacity.value_or(0));
  return absl::OkStatus();
}

v1::Resource* TableResources::Find(std::string_view name) const {
  auto found = by_name_.find(Folded(name));
  if (found == by_name_.end()) found = by_name_.find(Folded(MachineName(name)));
  return found == by_name_.end() ? nullptr : found->second;
}

std::string TableResources::SuggestionFor(std::string_view name) const {
  std::vector<std::string> ids;
  for (const v1::Resource& resource : problem_.resources()) ids.push_back(resource.id());
  return Suggestion(name, ids);
}

void TableResources::ReadDemands(const CsvRow& row, v1::Activity& activity) {
  for (const CsvRow::Cell& cell : row.cells) {
    if (SaysNone(cell.text)) continue;
    if (cell.column == columns_[Role::kResources]) {
      findings_.Check(row, cell.column, ReadList(cell.text, activity));
    } else if (HasColumn(cell.column)) {
      findings_.Check(row, cell.column,
                      AddDemand(ids_by_column_.at(cell.column), cell.text, activity));
    }
  }
}

std::vector<std::string> TableResources::ReadMachines(const CsvRow& row) {
  constexpr int kMostInCell = 100;
  const int column = columns_[Role::kMachine];
  std::vector<std::string> ids;
  if (SaysNotApplicable(row[column])) return ids;
  const std::string list = absl::StrReplaceAll(row[column], {{" or ", "|"}, {" / ", "|"}});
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
    findings_.WarnOf(row, kAssumed,
                     "its machines are read as a choice of one; put \"or\" between them to say so");
  }
  return ids;
}

void TableResources::ReportMissingCapacities() {
  std::erase_if(missing_, [&](const std::string& id) { return IsMachine(id); });
  if (missing_.empty()) return;
  const bool is_one = missing_.size() == 1;
  findings_.Check(BadInput(columns_.Place(columns_.header(), columns_[Role::kResources]), ": ",
                           is_one ? "the resource " : "the resources ", QuotedList(missing_),
                           is_one ? " has" : " have", " no capacity; give one in a column headed ",
                           Quoted(missing_[0] + " (2)"), ", or as an option, for each or for all",
                           Cure{"capacities", missing_[0], "2"},
                           Cure{"capacities", kAnyResource, "1"}));
}

absl::StatusOr<std::optional<int>> TableResources::StatedCapacity(const CsvRow& capacities,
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
  for (const std::string_view entry : SplitList(cell, ";,\n")) {
    Heading demand(entry);
    if (const size_t sign = entry.find_last_of(":=*"); sign != std::string_view::npos) {
      demand.title = Trimmed(entry.substr(0, sign));
      demand.note = Trimmed(entry.substr(sign + 1));
    }
    if (demand.note.ends_with("00%")) demand.note.resize(demand.note.size() - 3);
    if (demand.note.ends_with('%')) {
      return BadInput(Quoted(entry), " is not a whole number of units; count the resource and ",
                      "its capacity in smaller ones");
    }
    if (demand.title.empty()) return BadInput(Quoted(entry), " names no resource");
    BALLAST_RETURN_IF_ERROR(CheckIdSize(demand.title));
    const std::string key = Folded(demand.title);
    if (!by_name_.contains(key)) {
      const auto any = given_.find(kAnyResource);
      if (!given_.contains(key) && !stated_.contains(key) && any == given_.end())
        missing_.push_back(demand.title);
      Add(demand.title, any == given_.end() ? 1 : any->second.second);
    }
    BALLAST_RETURN_IF_ERROR(
        AddDemand(by_name_.at(key)->id(), demand.title == entry ? "1" : demand.note, activity));
  }
  return absl::OkStatus();
}

absl::Status TableResources::AddDemand(const std::string& id, std::string_view units,
                                       v1::Activity& activity) const {
  BALLAST_ASSIGN_OR_RETURN(const int count, style_.ReadCount(units));
  if (count == 0 || activity.mutable_demands()->insert({id, count}).second) return absl::OkStatus();
  return BadInput("the demand for ", Quoted(id), " is given twice");
}

const std::string& TableResources::Add(const std::string& name, int capacity) {
  const auto given = given_.find(Folded(name));
  if (const auto stated = stated_.find(Folded(name)); stated != stated_.end())
    capacity = stated->second;
  v1::Resource& resource = *problem_.add_resources();
  resource.set_id(given != given_.end() ? given->second.first : name);
  resource.set_capacity(given != given_.end() ? given->second.second : capacity);
  by_name_[Folded(name)] = &resource;
  return resource.id();
}

}  // namespace ballast
