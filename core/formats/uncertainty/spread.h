#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"
#include "core/formats/schedule/durations.h"
#include "core/formats/uncertainty/side_table.h"

namespace ballast::planning {

// A row's optimistic, most likely and pessimistic amounts, and the shape between them.
struct Spread {
  enum class Shape : uint8_t { kTriangular, kPert, kUniform };

  // One with only a most likely amount is fixed.
  static absl::StatusOr<Spread> Of(const SideTable& table, const CsvRow& row);

  // `size` gives each amount as a number. Fails if those are out of order.
  absl::StatusOr<v1::Distribution> Sized(const std::function<double(Amount)>& size) const;

  Shape shape = Shape::kTriangular;
  std::array<Amount, 3> points;
};

// Turns amounts with a unit of time into a problem's working time.
class TimeScale {
 public:
  // The problem outlives it. With `needs_units`, a number alone is refused as ambiguous.
  TimeScale(const v1::Problem& problem, bool needs_units, Findings& findings);

  // Fails if `TimeOf` could only guess.
  absl::Status Check(const Spread& spread);

  // A day is the longest weekday of the activity's calendar, and a week is all seven.
  double TimeOf(Amount amount, const v1::Activity& activity);

 private:
  struct Lengths {
    double day = 0;
    double week = 0;
  };

  const std::string& CalendarOf(const v1::Activity& activity) const;
  Lengths LengthsOf(const std::string& calendar_id) const;

  const v1::Problem& problem_;
  const bool needs_units_;
  Findings& findings_;
  const std::optional<double> unit_seconds_;  // Of the problem, if it has a known unit.
  std::optional<Amount::Unit> assumed_unit_;  // Otherwise, the one that the table has used.
  std::map<std::string, std::string> resource_calendars_;
  std::map<std::string, Lengths> lengths_;  // By calendar id.
};

}  // namespace ballast::planning
