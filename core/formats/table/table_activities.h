#pragma once

#include <optional>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/row_groups.h"
#include "core/formats/table/row_times.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/table_resources.h"

namespace ballast::tables {

// Makes an activity of each group of rows, with a mode for each choice of a machine.
class TableActivities {
 public:
  // The arguments outlive it.
  TableActivities(const Columns& columns, const NumberStyle& numbers,
                  const TableCalendars& calendars, RowTimes& times, TableResources& resources,
                  TableFindings& findings)
      : columns_(columns),
        numbers_(numbers),
        calendars_(calendars),
        times_(times),
        resources_(resources),
        findings_(findings) {}

  void Add(const std::vector<RowGroup>& groups, v1::Problem& problem);

 private:
  // What one row says, and the machines that it says it of.
  struct Way {
    const Row* row;
    v1::Activity stated;
    std::vector<std::string> machines;
    bool is_sound = true;  // Whether its times were read without an error.
  };

  Way ReadWay(const Row& row);
  double ReadPieces(const Row& row);
  void ReadWords(const Row& row, v1::Activity& activity);
  void AddModes(std::vector<Way> ways, v1::Activity& activity);
  void SetActualMode(const Way& way, const std::vector<std::string>& modes, v1::Activity& activity);

  const Columns& columns_;
  const NumberStyle& numbers_;
  const TableCalendars& calendars_;
  RowTimes& times_;
  TableResources& resources_;
  TableFindings& findings_;
  std::optional<double> pieces_;  // The quantity last given for the order being read.
};

}  // namespace ballast::tables
