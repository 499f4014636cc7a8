#include "core/formats/table/serial_dates.h"

#include <algorithm>
#include <cmath>

#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

constexpr absl::CivilDay kSerialZero(1899, 12, 30);

std::optional<double> BareNumber(std::string_view cell) {
  const std::optional<Quantity> quantity = GuessQuantity(cell);
  return quantity && quantity->unit == nullptr ? std::optional(quantity->number) : std::nullopt;
}

}  // namespace

bool MayBeSerialDate(double number) { return number >= 40'000 && number <= 60'000; }

std::optional<std::string> DateOfSerial(std::string_view cell) {
  constexpr double kMinutesInDay = 1440;
  const std::optional<double> days = BareNumber(cell);
  if (!days || !MayBeSerialDate(*days)) return std::nullopt;
  const absl::CivilMinute date =
      absl::CivilMinute(kSerialZero) + std::llround(*days * kMinutesInDay);
  return *days == std::trunc(*days) ? absl::FormatCivilTime(absl::CivilDay(date))
                                    : absl::FormatCivilTime(date);
}

void BarePoints::Observe(std::string_view cell) {
  const std::optional<double> number = BareNumber(cell);
  if (!number) return;
  least_ = std::min(least_.value_or(*number), *number);
  greatest_ = std::max(greatest_, *number);
}

bool BarePoints::AreSerialDatesNear(absl::CivilDay start) const {
  constexpr double kDaysInYear = 366;
  const auto serial = static_cast<double>(start - kSerialZero);
  return least_ && MayBeSerialDate(*least_) && MayBeSerialDate(greatest_) &&
         *least_ >= serial - kDaysInYear && greatest_ <= serial + 5 * kDaysInYear;
}

}  // namespace ballast
