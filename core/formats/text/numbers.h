#pragma once

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"

namespace ballast {

struct TimeUnit {
  const char* name;         // Such as "days".
  const char* spellings;    // Each between blanks.
  double seconds;           // Round the clock. 0 if its length varies.
  bool is_elapsed = false;  // Whether it runs through nights and weekends, whatever the calendar.
};

// Whether the work that it holds depends on the calendar.
inline bool IsWorkingUnit(const TimeUnit& unit) { return unit.seconds > 3'600 && !unit.is_elapsed; }

// Not of time, but of whatever length a number is a share of.
inline constexpr TimeUnit kPercent = {"%", " % percent pct ", 0};

// Null if `word` is none.
const TimeUnit* FindUnit(std::string_view word);

inline const TimeUnit* FindTimeUnit(std::string_view word) {
  return FindUnit(word) == &kPercent ? nullptr : FindUnit(word);
}
inline bool IsTimeUnit(std::string_view word) { return FindTimeUnit(word) != nullptr; }

struct Quantity {
  double number = 0;
  const TimeUnit* unit = nullptr;
};

// Reads numbers as one table writes them: with a decimal point or comma, perhaps with marks between
// the thousands, and perhaps with a unit of time.
class NumberStyle {
 public:
  // `given` is the caller's word, which comes before what the numbers show.
  explicit NumberStyle(char separator, v1::DecimalMark given = v1::DECIMAL_MARK_UNSPECIFIED)
      : separator_(separator), given_(given) {}

  // Notes the decimal mark, if `cell` is a number that shows it. Call it for every numeric cell
  // before reading any.
  void Observe(std::string_view cell);

  // The table's decimal mark, or 0 if it shows none or both.
  char decimal_mark() const;

  // A number that is not negative, such as "1,5".
  absl::StatusOr<double> ReadNumber(std::string_view text) const;

  // The same, perhaps with a unit, as in "3 days" or "90%".
  absl::StatusOr<Quantity> ReadQuantity(std::string_view cell) const;

  // A whole number that is not negative.
  absl::StatusOr<int> ReadCount(std::string_view cell) const;

 private:
  char separator_;
  v1::DecimalMark given_;
  bool has_decimal_point_ = false;
  bool has_decimal_comma_ = false;
};

// The cell's number, of either sign, for a first look at a column: where the decimal mark is in
// doubt, it is taken for a point.
std::optional<Quantity> GuessQuantity(std::string_view cell);

}  // namespace ballast
