#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ballast::tables {

// A workbook keeps dates, times and percentages as plain numbers, and only their format tells.
class CellFormat {
 public:
  CellFormat() = default;
  // `code` is such as "0.00%" or "d-mmm-yy". A format that is built in has only an `id`.
  CellFormat(int id, std::string_view code);

  // In full, whatever the format would round away. `first_day` is the serial number of the day
  // that the workbook counts from.
  std::string TextOf(double value, int first_day) const;

 private:
  enum class Kind : uint8_t { kNumber, kPercent, kDate, kHours };

  Kind kind_ = Kind::kNumber;
  int digits_ = 0;  // The least that are shown before the point, and after it.
  int decimals_ = 0;
  std::string unit_;  // Of time, if one is shown after the number.
};

}  // namespace ballast::tables
