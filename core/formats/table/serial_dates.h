#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/time/civil_time.h"

// A spreadsheet keeps a date as a count of days, its serial number. It saves that count if the cell
// has lost its format: 46447.25 is 1 March 2027 at 06:00.

namespace ballast {

// Whether `number` is the serial number of a date from 2009 to 2064.
bool MayBeSerialDate(double number);

// "2027-03-01T06:00", or only the day for a whole number. Nothing if `cell` is no serial number.
std::optional<std::string> DateOfSerial(std::string_view cell);

// The points in time that a table gives as bare numbers.
class BarePoints {
 public:
  // Passes over a cell that is no number, or has a unit.
  void Observe(std::string_view cell);

  // Whether there are any, and all are serial numbers from a year before `start` to five after it.
  bool AreSerialDatesNear(absl::CivilDay start) const;

 private:
  std::optional<double> least_;
  double greatest_ = 0;
};

}  // namespace ballast
