#include "core/formats/text/numbers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "absl/container/flat_hash_map.h"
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
    {"hours", " h hr hrs hour hours workinghours workhours ", 3600},
    {"days", " d day days wd workday workdays workingday workingdays businessday businessdays ",
     86'400},
    {"weeks", " w wk wks week weeks workingweeks ", 604'800},
    {"months", " mo mon mons month months ", 0},
    {"years", " y yr yrs year years ", 0},
    // As MS Project writes them.
    {"elapsed minutes", " emin emins ", 60, true},
    {"elapsed hours", " eh ehr ehrs elapsedhours ", 3600, true},
    {"elapsed days", " ed eday edays cd elapseddays calendarday calendardays ", 86'400, true},
    {"elapsed weeks", " ew ewk ewks elapsedweeks calendarweeks ", 604'800, true},
    {"elapsed months", " emo emon emons ", 0, true},
}};

struct QuantityText {
  std::string_view number;
  const TimeUnit* unit;
};

QuantityText SplitUnit(std::string_view cell) {
  if (cell.ends_with('?')) cell.remove_suffix(1);  // MS Project's mark of an estimate.
  const size_t end = cell.find_last_of("0123456789") + 1;
  if (end == 0) return {cell, nullptr};
  const TimeUnit* unit = FindUnit(Trimmed(cell.substr(end)));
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
  constexpr size_t kLongestNumber = 120;
  if (text.size() > kLongestNumber || (!text.empty() && absl::ascii_isalpha(text.front())))
    return std::nullopt;
  if (double whole = 0; IsDigits(text) && absl::SimpleAtod({text.data(), text.size()}, &whole))
    return whole;
  const std::string plain = absl::StrReplaceAll(Narrowed(text), {{"\u2019", "'"}});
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
  if (given_ != v1::DECIMAL_MARK_UNSPECIFIED) return given_ == v1::DECIMAL_MARK_POINT ? '.' : ',';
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
  return BadInput(Quoted(text), " is ambiguous: it could be ", large, " or ", small,
                  "; say what the decimal mark is", Cure{"decimal_mark", "", "DECIMAL_MARK_POINT"},
                  Cure{"decimal_mark", "", "DECIMAL_MARK_COMMA"});
}

absl::StatusOr<Quantity> NumberStyle::ReadQuantity(std::string_view cell) const {
  const QuantityText text = SplitUnit(cell);
  BALLAST_ASSIGN_OR_RETURN(const double number, ReadNumber(text.number));
  return Quantity{number, text.unit};
}

absl::StatusOr<int> NumberStyle::ReadCount(std::string_view cell) const {
  BALLAST_ASSIGN_OR_RETURN(const double value, ReadNumber(cell));
  if (value != std::trunc(value) || value > std::numeric_limits<int>::max()) {
    return BadInput("expected a whole number of at most 2147483647, but found ", Quoted(cell));
  }
  return static_cast<int>(value);
}

const TimeUnit* FindUnit(std::string_view word) {
  static const auto by_spelling = [] {
    absl::flat_hash_map<std::string, const TimeUnit*> units;
    const auto add = [&](const TimeUnit& unit) {
      for (const std::string_view spelling : SplitList(unit.spellings, " "))
        units[std::string(spelling)] = &unit;
    };
    std::ranges::for_each(kUnits, add);
    add(kPercent);
    return units;
  }();
  constexpr size_t kLongestUnit = 20;
  if (word.empty() || word.size() > kLongestUnit) return nullptr;
  const auto found = by_spelling.find(absl::StrReplaceAll(Folded(word), {{" ", ""}, {".", ""}}));
  return found == by_spelling.end() ? nullptr : found->second;
}

std::optional<Quantity> GuessQuantity(std::string_view cell) {
  const QuantityText text = SplitUnit(cell);
  std::optional<double> number = Parse(text.number, '.');
  if (!number) number = Parse(text.number, ',');
  return number ? std::optional(Quantity{*number, text.unit}) : std::nullopt;
}

}  // namespace ballast
