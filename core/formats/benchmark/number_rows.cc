#include "core/formats/benchmark/number_rows.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/findings/errors.h"

namespace ballast {

std::vector<Line> ContentLines(std::string_view text) {
  std::vector<Line> lines;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::string_view(text.data(), text.size()), '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (!line.empty() && line.front() != '#') lines.push_back({number, line});
  }
  if (!lines.empty() && lines.back().number == number) lines.back().is_ended = false;
  return lines;
}

bool IsNumeric(const Line& line) {
  const absl::string_view first_word = line.text.substr(0, line.text.find_first_of(" \t"));
  const bool is_date = std::ranges::count_if(first_word, [](char c) {
                         return c == '-' || c == '/' || c == '.';
                       }) == 2;
  return absl::ascii_isdigit(line.text.front()) && !is_date &&
         std::ranges::none_of(line.text, absl::ascii_isalpha);
}

Lines SkipProse(Lines lines) { return {std::ranges::find_if(lines, IsNumeric), lines.end()}; }

absl::StatusOr<NumberRow> ParseNumbers(const Line& line) {
  NumberRow row{line.number, {}};
  for (const absl::string_view word :
       absl::StrSplit(line.text, absl::ByAnyChar(" \t[]"), absl::SkipEmpty())) {
    if (!absl::SimpleAtoi(word, &row.numbers.emplace_back())) {
      return BadLine(line.number, "expected a whole number of at most 2147483647, but found ",
                     Quoted({word.data(), word.size()}));
    }
  }
  if (std::ranges::count(line.text, '[') != std::ranges::count(line.text, ']')) {
    return BadLine(line.number, "a square bracket has no partner (is the file cut off?)");
  }
  return row;
}

absl::StatusOr<NumberRow> RowReader::Next(const std::string& what) {
  if (next_ < lines_.size()) return ParseNumbers(lines_[next_++]);
  const absl::Status missing =
      BadInput("expected ", what, ", but found no more numbers", " (is the file cut off?)");
  return lines_.empty() ? missing : At(absl::StrCat("after line ", lines_.back().number), missing);
}

absl::StatusOr<NumberRow> RowReader::Next(const std::string& what, int64_t size) {
  BALLAST_ASSIGN_OR_RETURN(NumberRow row, Next(what));
  if (row.size() != size) {
    return BadLine(row.line, "expected ", size, " numbers for ", what, ", but found ", row.size());
  }
  if (std::ranges::any_of(row.numbers, [](int number) { return number < 0; })) {
    return BadLine(row.line, "there is a negative number in ", what);
  }
  return row;
}

absl::Status RowReader::ExpectEnd() const {
  if (next_ == lines_.size()) return absl::OkStatus();
  return BadLine(lines_[next_].number, "there is more here than the counts at the top announce");
}

absl::StatusOr<std::vector<int>> NumberStream::Take(int64_t count, const std::string& what) {
  std::vector<int> numbers;
  while (std::ssize(numbers) < count) {
    if (next_ == row_.size()) {
      BALLAST_ASSIGN_OR_RETURN(row_, reader_.Next(what));
      next_ = 0;
      continue;
    }
    if (row_[next_] < 0) return BadLine(line(), "there is a negative number in ", what);
    numbers.push_back(row_[next_++]);
  }
  return numbers;
}

absl::Status NumberStream::ExpectEnd() const {
  if (next_ == row_.size()) return reader_.ExpectEnd();
  return BadLine(line(), "there are more numbers than the counts announce");
}

}  // namespace ballast
