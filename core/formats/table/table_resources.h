#pragma once

#include <map>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/table/columns.h"

namespace ballast {

// The resources of a task table, and each row's demands for them.
//
// A resource needs a capacity, from its column's header, from the row "Capacity" or from the
// caller. A column with no role is a resource's if it has one.
class TableResources {
 public:
  // The arguments outlive it. `given` are the caller's capacities.
  TableResources(const Columns& columns, const NumberStyle& style,
                 const std::map<std::string, int>& given, v1::Problem& problem)
      : columns_(columns), style_(style), given_(given), problem_(problem) {}

  // Adds the resources that have columns. `capacities` may be an empty row.
  absl::Status FindColumns(const CsvRow& capacities);

  bool HasColumn(int column) const { return ids_by_column_.contains(column); }

  absl::Status ReadDemands(const CsvRow& row, v1::Activity& activity);

 private:
  absl::StatusOr<std::optional<int>> StatedCapacity(const CsvRow& capacities, int column) const;
  absl::Status ReadList(const std::string& cell, v1::Activity& activity);
  absl::Status AddDemand(const std::string& id, std::string_view units,
                         v1::Activity& activity) const;

  // The caller's spelling of `name`, if the caller gives it a capacity.
  const std::string* FindGiven(const std::string& name) const;

  void Add(const std::string& id, int capacity);

  const Columns& columns_;
  const NumberStyle& style_;
  const std::map<std::string, int>& given_;
  v1::Problem& problem_;
  std::map<int, std::string> ids_by_column_;
  std::map<std::string, std::string> ids_by_lower_case_;
};

}  // namespace ballast
