#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "ballast/v1/scheduler_service.pb.h"

// Dates as people write them.

namespace ballast {

// Which instant a day stands for when it has no time: work starts from a day's beginning, is due
// by its end, and if it finished today has finished by now. Only kDue may lie before the start.
enum class DayEdge : uint8_t { kBeginning, kEnd, kEndOrNow, kDue };

struct WrittenDate {
  absl::CivilSecond At(DayEdge edge) const;

  // "2027-03-01" or "2027-03-01T07:00", as the API takes it.
  std::string Iso() const;

  absl::CivilDay day;
  std::optional<int> seconds;  // From midnight, if a time is given.
};

// Reads dates as one file writes them: "2027-03-01T07:00", "1.3.2027", "Mon 3/1/27 7:00 AM",
// "01-Mar-27" or "March 1, 2027".
class DateStyle {
 public:
  // `order` is the caller's word, which comes before what the dates show.
  explicit DateStyle(v1::DateOrder order = v1::DATE_ORDER_UNSPECIFIED) : order_(order) {}

  // Notes whether the day or the month comes first, if `text` is a date that shows it. Call it for
  // every date before reading any.
  void Observe(std::string_view text);

  // Fails if the day and the month could be swapped, and no other date tells.
  absl::StatusOr<WrittenDate> Read(std::string_view text) const;

 private:
  v1::DateOrder order_;
  bool has_day_first_ = false;
  bool has_month_first_ = false;
};

// Whether `text` has the form of a date, even of one that is ambiguous or does not exist.
bool LooksLikeDate(std::string_view text);

// The day that a spreadsheet, or P6, counts as this one.
inline absl::CivilDay DayOfSerial(int serial) { return absl::CivilDay(1899, 12, 30) + serial; }

// "2027-03-01T06:00" for 46447.25, or only the day for a whole number.
std::string DateOfSerial(double serial);

// Reads only what programs write: "2027-03-01", perhaps with a time of day.
std::optional<absl::CivilSecond> ParseMoment(std::string_view text);

// The seconds from midnight to "7:30", "07:30:00", "7.30", "7 pm", "19" or "24:00".
std::optional<int> ParseTimeOfDay(std::string_view text);

// The day that "Monday", "mon" or "Mo" names.
std::optional<absl::Weekday> ParseWeekday(std::string_view word);

// The time in `problem` of the date `text`. Fails if the problem has no start date, or a later one.
absl::StatusOr<double> TimeOfDate(std::string_view text, DayEdge edge, const v1::Problem& problem,
                                  const DateStyle& style = DateStyle());

}  // namespace ballast
