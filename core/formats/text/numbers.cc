#include "core/formats/text/numbers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/findings/errors.h"
#include "core/formats/text/words.h"

namespace ballast {
namespace {

constexpr std::array<TimeUnit, 12> kUnits = {{
    {"seconds", " s sec secs second seconds ", 1},
    {"minutes", " min mins minute minutes ", 60},
    {"hours", " h hr hrs hour hours ", 3600},
    {"days", " d day days ", 86'400},
    {"weeks", " w wk wks week weeks ", 604'800},
    {"months", " mo mon mons month months ", 0},
    {"years", " y yr yrs year years ", 0},
    // As MS Project writes them.
    {"elapsed minutes", " emin emins ", 60, true},
    {"elapsed hours", " eh ehr ehrs ", 3600, true},
    {"elapsed days", " ed eday edays ", 86'400, true},
    {"elapsed weeks", " ew ewk ewks ", 604'800, true},
    {"elapsed months", " emo emon emons ", 0, true},
}};

struct QuantityText {
  std::string_view number;
  const TimeUnit* unit;
};

QuantityText SplitUnit(std::string_view cell) {
  if (cell.ends_with('?')) cell.remove_suffix(1);  // MS Project's mark of an estimate.
  size_t end = cell.size();
  while (end > 0 && absl::ascii_isalpha(cell[end - 1])) --end;
  const TimeUnit* unit = FindTimeUnit(cell.substr(end));
  return {unit == nullptr ? cell : Trimmed(cell.substr(0, end)), unit};
}

// The digits of `whole`, if it has no marks or has them between groups of three.
std::optional<std::string> Ungrouped(const std::string& whole, char mark) {
  const std::vector<absl::string_view> groups =
      absl::StrSplit(whole, absl::ByAnyChar(std::string{mark, ' ', '\''}));
  if (groups.size() == 1) return whole;
  if (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0') return std::nullopt;
  std::string digits(groups[0]);
  for (size_t i = 1; i < groups.size(); ++i) {
    if (groups[i].size() != 3) return std::nullopt;
    absl::StrAppend(&digits, groups[i]);
  }
  return digits;
}

// The value of `text` if `decimal_mark` is its decimal mark.
std::optional<double> Parse(std::string_view text, char decimal_mark) {
  const std::string plain =
      absl::StrReplaceAll(Narrowed(text), {{"\u00a0", " "}, {"\u202f", " "}, {"\u2019", "'"}});
  const size_t mark = plain.find(decimal_mark);
  std::optional<std::string> digits =
      Ungrouped(plain.substr(0, mark), decimal_mark == '.' ? ',' : '.');
  if (!digits || digits->find('.') != std::string::npos) return std::nullopt;
  if (mark != std::string::npos) absl::StrAppend(&*digits, ".", plain.substr(mark + 1));
  double value = 0;
  if (digits->find_first_not_of("0123456789.eE+-") != std::string::npos ||
      !absl::SimpleAtod(*digits, &value) || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

}  // namespace

void NumberStyle::Observe(std::string_view cell) {
  const std::string_view number = SplitUnit(cell).number;
  const bool with_point = Parse(number, '.').has_value();
  const bool with_comma = Parse(number, ',').has_value();
  has_decimal_point_ |= with_point && !with_comma;
  has_decimal_comma_ |= with_comma && !with_point;
}

char NumberStyle::decimal_mark() const {
  if (has_decimal_point_ == has_decimal_comma_) return 0;
  return has_decimal_point_ ? '.' : ',';
}

absl::StatusOr<double> NumberStyle::ReadNumber(std::string_view text) const {
  const std::optional<double> with_point = Parse(text, '.');
  const std::optional<double> with_comma = Parse(text, ',');
  if (!with_point && !with_comma) return BadInput("expected a number, but found ", Quoted(text));
  const double value = with_point ? *with_point : *with_comma;
  if (value < 0) return BadInput("must not be negative, but is ", Quoted(text));
  if (!with_point || !with_comma || value == *with_comma) return value;

  // It is like 1.234 or 1,234. Where commas divide the cells, a point is a decimal point.
  if (decimal_mark() == ',') return *with_comma;
  if (decimal_mark() == '.' || (separator_ == ',' && value < *with_comma)) return value;
  const double small = std::min(value, *with_comma);
  const double large = std::max(value, *with_comma);
  return BadInput(Quoted(text), " is ambiguous: write ", large, ", or add a 0 if it means ", small);
}

absl::StatusOr<Quantity> NumberStyle::ReadQuantity(std::string_view cell) const {
  const QuantityText text = SplitUnit(cell);
  BALLAST_ASSIGN_OR_RETURN(const double number, ReadNumber(text.number));
  return Quantity{number, text.unit};
}

absl::StatusOr<double> NumberStyle::ReadPercentage(std::string_view cell) const {
  const bool has_sign = cell.ends_with('%');
  if (has_sign) cell.remove_suffix(1);
  BALLAST_ASSIGN_OR_RETURN(const double percent, ReadNumber(Trimmed(cell)));
  if (percent > 100) return BadInput("must be at most 100%, but is ", percent, "%");
  // A spreadsheet that has lost the cell's format writes 100% as 1.
  if (!has_sign && percent > 0 && percent <= 1) {
    return BadInput(Quoted(cell), " is ambiguous: write ", percent, "% or ", 100 * percent, "%");
  }
  return percent / 100;
}

absl::StatusOr<int> NumberStyle::ReadCount(std::string_view cell) const {
  BALLAST_ASSIGN_OR_RETURN(const double value, ReadNumber(cell));
  if (value != std::trunc(value) || value > std::numeric_limits<int>::max()) {
    return BadInput("expected a whole number of at most 2147483647, but found ", Quoted(cell));
  }
  return static_cast<int>(value);
}

const TimeUnit* FindTimeUnit(std::string_view word) {
  if (word.empty() || word.find(' ') != std::string_view::npos) return nullptr;
  const std::string padded = absl::AsciiStrToLower(absl::StrCat(" ", std::string(word), " "));
  const auto* found = std::ranges::find_if(
      kUnits, [&](const TimeUnit& unit) { return absl::StrContains(unit.spellings, padded); });
  return found == kUnits.end() ? nullptr : found;
}

std::optional<Quantity> GuessQuantity(std::string_view cell) {
  const QuantityText text = SplitUnit(cell);
  std::optional<double> number = Parse(text.number, '.');
  if (!number) number = Parse(text.number, ',');
  return number ? std::optional(Quantity{*number, text.unit}) : std::nullopt;
}

}  // namespace ballast
