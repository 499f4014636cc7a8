#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/schedule/working_week.h"
#include "core/formats/sheet/grid.h"
#include "core/formats/sheet/open_table.h"
#include "core/formats/sheet/spread.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/uncertainty/selector.h"

namespace ballast::tables {

// A row's points, before it is known what their units come to.
struct StatedRange {
  bool HasTimes() const;
  bool HasShares() const;

  std::map<Role, Quantity> points;
  std::string shape;
  std::optional<v1::Distribution> in_one_unit;  // If the points have only one, and
  const TimeUnit* unit = nullptr;               // this is it.
};

// A table of estimates or of risks, for a problem that is read. Its faults are kept in `findings`.
class SideTable {
 public:
  // The arguments outlive it. With `needs_units`, the table's author cannot know the problem's
  // unit.
  SideTable(Grid& grid, Columns of_grid, const Choices& choices, const v1::Problem& problem,
            bool needs_units);

  const std::string& Cell(const Row& row, Role role) const { return row[columns[role]]; }

  // Nothing if it has a fault.
  std::optional<StatedRange> RangeOf(const Row& row);

  // The positions, as named, of the row's activities that have not finished.
  std::vector<int> Select(const Row& row);

  // In the problem's working time: 100% is `whole`, a day is one of the calendar of `activity`, and
  // of each time only `share` counts.
  absl::StatusOr<v1::Distribution> Sized(const StatedRange& range, const v1::Activity& activity,
                                         double whole, double share);

  Columns columns;
  TableFindings findings;
  std::vector<const Row*> rows;
  const TableCells cells;
  NumberStyle numbers;

 private:
  absl::StatusOr<Quantity> PointOf(const Row& row, int column);
  const std::string& CalendarOf(const v1::Activity& activity) const;

  const Choices& choices_;
  const v1::Problem& problem_;
  const bool needs_units_;
  Selector selector_;
  std::map<Setting::Kind, std::string> words_;  // Of the settings above the header.
  std::map<std::string, std::string> resource_calendars_;
  std::map<std::string, WorkingLengths> lengths_;  // By calendar id.
};

}  // namespace ballast::tables
