#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/formats/sheet/spread.h"
#include "core/formats/table/open_tasks.h"

namespace ballast::tables {

// The share of its work that a status such as "Done" says is done, or else 0.
double ShareDoneOfStatus(std::string_view cell);

// Whether `cell` is "TBC" or the like.
inline bool SaysOpen(std::string_view cell) {
  return IsOneOf(Keyword(cell), "  tbc tbd tba asap ");
}

// Reads the durations, dates and progress of rows.
class RowTimes {
 public:
  // `units` is the row under the header that has some. Both outlive it.
  RowTimes(OpenTasks& table, const Row& units);

  // Sets what `row` states. If it states no duration, none is set. `lengths` are those of its
  // calendar, and its durations are for one of `pieces`. Returns whether there was no error.
  bool Read(const Row& row, std::optional<WorkingLengths> lengths, double pieces,
            v1::Activity& activity);

  // The same for its dates alone.
  bool ReadDates(const Row& row, v1::Activity& activity);

 private:
  std::string UnitOf(int column) const;
  absl::StatusOr<double> ReadLength(const Row& row, int column, const StatedTimes& so_far,
                                    v1::Activity& activity);
  absl::StatusOr<v1::Distribution> ReadRemaining(const Row& row);
  bool ReadProgress(const Row& row, double planned, v1::Activity& activity);
  void InferProgress(const Row& row, double planned, double left, v1::Activity& activity);

  const Columns& columns_;
  const std::map<Role, int> time_columns_;
  const Row& units_;
  const std::string shape_;
  const ShareColumn shares_done_;
  TimeStyle& style_;
  TableFindings& findings_;
  std::optional<WorkingLengths> lengths_;  // Of the row being read.
};

}  // namespace ballast::tables
