#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/findings/findings.h"
#include "core/formats/table/csv.h"

namespace ballast::planning {

// A length of time as a person wrote it.
struct Amount {
  enum class Unit : uint8_t { kUnstated, kShare, kSeconds, kMinutes, kHours, kDays, kWeeks };

  double value = 0;  // 0.9 for "90%".
  Unit unit = Unit::kUnstated;
};

// A table of estimates or of risks, as CSV.
class SideTable {
 public:
  enum class Column : uint8_t {
    kActivities,
    kDistribution,
    kOptimistic,
    kMostLikely,
    kPessimistic,
    kRisk,
    kId,
    kProbability,
  };

  // The header is the first row that has the columns of estimates, or else of risks.
  static absl::StatusOr<SideTable> Read(std::string_view bytes, bool of_risks, int most_rows,
                                        Findings& findings);

  const std::vector<CsvRow>& rows() const { return rows_; }

  // Empty if there is no such column.
  const std::string& Cell(const CsvRow& row, Column column) const {
    return row[PositionOf(column)];
  }

  // Such as "3 days", "90%" or "1,5". A number alone has the unit that its header gives in
  // brackets.
  absl::StatusOr<Amount> AmountAt(const CsvRow& row, Column column) const;

  // INVALID_ARGUMENT, naming the cell.
  absl::Status Fault(const CsvRow& row, Column column, const std::string& cause) const;

 private:
  int PositionOf(Column column) const;
  absl::Status NameColumns(Findings& findings);

  bool is_of_risks_ = false;
  CsvRow header_;
  std::map<Column, int> positions_;
  std::vector<CsvRow> rows_;
};

}  // namespace ballast::planning
