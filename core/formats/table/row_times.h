#pragma once

#include <map>
#include <optional>
#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/formats/table/columns.h"
#include "core/formats/table/stated_duration.h"
#include "core/formats/table/table_findings.h"
#include "core/formats/table/time_style.h"

namespace ballast {

// Reads the durations, dates and progress of rows.
class RowTimes {
 public:
  // `shape` is the distribution that the settings prefer, if any. `units` is the row under the
  // header that has some. The references outlive it.
  RowTimes(const Columns& columns, const CsvRow& units, std::string shape, TimeStyle& style,
           TableFindings& findings)
      : columns_(columns),
        time_columns_(columns.times()),
        units_(units),
        shape_(std::move(shape)),
        style_(style),
        findings_(findings) {}

  // Sets what `row` states. If it states no duration, none is set. `lengths` are those of its
  // calendar, and its durations are for one of `pieces`. Returns whether there was no error.
  bool Read(const CsvRow& row, std::optional<WorkingLengths> lengths, double pieces,
            v1::Activity& activity);

 private:
  std::string UnitOf(int column) const;
  absl::StatusOr<double> ReadCell(const CsvRow& row, Role role, v1::Activity& activity);
  absl::Status ReadRemaining(const CsvRow& row, v1::Distribution& remaining);
  absl::Status SetDuration(const CsvRow& row, const StatedTimes& times,
                           v1::Activity& activity) const;
  bool ReadProgress(const CsvRow& row, const StatedTimes& times, v1::Activity& activity);
  void InferProgress(const CsvRow& row, double planned, double left, v1::Activity& activity);

  const Columns& columns_;
  const std::map<Role, int> time_columns_;
  const CsvRow& units_;
  const std::string shape_;
  TimeStyle& style_;
  TableFindings& findings_;
  std::optional<WorkingLengths> lengths_;  // Of the row being read.
};

}  // namespace ballast
