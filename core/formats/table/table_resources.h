#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/open_table.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {

// "Lathe 1", "lathe-1" and "LATHE1" are one resource, but "M1-1" is not "M11".
std::string ResourceKey(std::string_view name);

// The resources of a task table, and each row's demands for them.
//
// A resource needs a capacity, from its column's header, from the row "Capacity", from a setting or
// from the caller. A column with no role is a resource's if it has one. A machine's is 1 by
// default.
class TableResources {
 public:
  // The arguments outlive it.
  TableResources(const OpenTable& table, const NumberStyle& style,
                 const v1::ImportProblemRequest& request, v1::Problem& problem);

  // Takes in a setting's capacity, before any resource is added.
  absl::Status StateCapacity(const std::string& name, int capacity);

  // Adds the resources that have columns. `capacities` may be an empty row.
  void FindColumns(const Row& capacities);

  bool IsMachine(const std::string& id) const { return machines_.contains(id); }
  bool has_machines() const { return !machines_.empty(); }

  // The resource with this name, however typed, or the machine with this number. May be null.
  v1::Resource* Find(std::string_view name) const;
  std::string SuggestionFor(std::string_view name) const;

  // Reads all but the row's machines.
  void ReadDemands(const Row& row, v1::Activity& activity);

  // The ids of the machines in the row, of which one is to be chosen.
  std::vector<std::string> ReadMachines(const Row& row);

  // One error for all the resources that have no capacity.
  void ReportMissingCapacities();

  // Demands for a resource that is needed in fractions are in hundredths. This counts its
  // capacities so too, once they are all read.
  void ScaleCapacities();

 private:
  absl::Status FindColumn(const Row::Cell& header, const Row& capacities);
  absl::StatusOr<std::optional<int>> StatedCapacity(const Row& capacities, int column) const;
  absl::Status ReadList(const std::string& cell, v1::Activity& activity);
  absl::Status AddDemand(const std::string& id, std::string_view units,
                         v1::Activity& activity) const;

  // Adds a resource. The caller's spelling and capacity come before these, as a setting's does.
  const std::string& Add(const std::string& name, int capacity);

  Columns& columns_;
  const TableCells& cells_;
  const NumberStyle& style_;
  v1::Problem& problem_;
  TableFindings& findings_;
  std::map<std::string, std::pair<std::string, int>> given_;  // By `ResourceKey`.
  std::map<std::string, v1::Resource*> by_name_;              // The same.
  std::map<std::string, int> stated_;                         // The same.
  std::map<int, std::string> ids_by_column_;
  std::set<std::string> machines_;
  std::set<std::string> fractional_;  // By `ResourceKey`.
  std::vector<std::string> missing_;
};

}  // namespace ballast::tables
