#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

// The benchmark formats are all lines of whole numbers.

namespace ballast {

struct Line {
  int number;              // From 1.
  absl::string_view text;  // Trimmed, and not empty.
  bool is_ended = true;    // By a line break.
};
using Lines = std::span<const Line>;

// The lines of `text` that are neither blank nor `#` comments.
std::vector<Line> ContentLines(std::string_view text);

// Whether the line begins with a digit, but not with a date, and holds no letter.
bool IsNumeric(const Line& line);

// `lines`, from the first numeric one.
Lines SkipProse(Lines lines);

struct NumberRow {
  int line;
  std::vector<int> numbers;

  int size() const { return static_cast<int>(numbers.size()); }
  int operator[](int index) const { return numbers[index]; }
};

// Numbers are divided by blanks, and may stand in square brackets.
absl::StatusOr<NumberRow> ParseNumbers(const Line& line);

// Hands out lines as rows of numbers. `what` names the row in errors.
class RowReader {
 public:
  explicit RowReader(Lines lines) : lines_(lines) {}

  absl::StatusOr<NumberRow> Next(const std::string& what);

  // The next row, which must have `size` numbers, none of them negative.
  absl::StatusOr<NumberRow> Next(const std::string& what, int64_t size);

  // Fails if any line is left.
  absl::Status ExpectEnd() const;

 private:
  Lines lines_;
  size_t next_ = 0;
};

// Hands out numbers, none of them negative, regardless of line breaks.
class NumberStream {
 public:
  explicit NumberStream(Lines lines) : reader_(lines) {}

  // The line of the last number taken.
  int line() const { return row_.line; }

  absl::StatusOr<std::vector<int>> Take(int64_t count, const std::string& what);
  absl::Status ExpectEnd() const;

 private:
  RowReader reader_;
  NumberRow row_{0, {}};
  int next_ = 0;
};

}  // namespace ballast
