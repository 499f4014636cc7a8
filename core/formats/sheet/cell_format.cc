#include "core/formats/sheet/cell_format.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "core/formats/text/dates.h"
#include "core/formats/text/numbers.h"
#include "core/formats/text/words.h"

namespace ballast::tables {
namespace {

// As far as it matters here, from ECMA-376, part 1, 18.8.30.
std::string_view BuiltInCode(int id) {
  if (id == 2 || id == 4) return "0.00";
  if (id == 9 || id == 10) return "0%";
  if (id == 46) return "[h]";
  const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 58);
  return is_date && id != 48 && id != 49 ? "d" : "";
}

}  // namespace

CellFormat::CellFormat(int id, std::string_view code) {
  constexpr int kMostPadding = 15;
  const std::string lower = Folded(code.empty() ? BuiltInCode(id) : code.substr(0, code.find(';')));
  std::string marks;  // Without what is shown as it stands, and without colours and languages.
  std::string words;
  for (size_t k = 0; k < lower.size(); ++k) {
    if (lower[k] == '"' || lower[k] == '[') {
      const size_t end = std::min(lower.find(lower[k] == '"' ? '"' : ']', k + 1), lower.size());
      const std::string inside = lower.substr(k + 1, end - k - 1);
      if (lower[k] == '"') words += inside;
      if (lower[k] == '[' && IsOneOf(inside, " h hh m mm s ss ")) kind_ = Kind::kHours;
      k = end;
    } else if (lower[k] == '\\') {
      words += lower.substr(++k, 1);
    } else if (lower[k] == '_' || lower[k] == '*') {
      ++k;
    } else {
      marks += lower[k];
    }
  }
  if (kind_ == Kind::kHours) return;
  if (marks.find('%') != std::string::npos) kind_ = Kind::kPercent;
  if (marks.find_first_of("dmyhs") != std::string::npos) kind_ = Kind::kDate;
  const auto point = std::ranges::find(marks, '.');
  digits_ = std::min<int>(kMostPadding, std::count(marks.begin(), point, '0'));
  decimals_ = std::min<int>(kMostPadding, std::count(point, marks.end(), '0'));
  if (FindUnit(Trimmed(words)) != nullptr) unit_ = " " + std::string(Trimmed(words));
}

std::string CellFormat::TextOf(double value, int first_day) const {
  constexpr double kLastSerial = 2'958'465;  // 31 December 9999.
  if (kind_ == Kind::kPercent) return absl::StrFormat("%.13g%%", 100 * value);
  if (kind_ == Kind::kHours) return absl::StrFormat("%.13g hours", 24 * value);
  if (kind_ == Kind::kDate && value >= 0 && value <= kLastSerial) {
    if (value >= 1) return DateOfSerial(first_day + value);
    const int minutes = static_cast<int>(std::lround(value * 24 * 60));
    return absl::StrFormat("%02d:%02d", minutes / 60, minutes % 60);
  }
  // Zeros that are shown may be part of an id, as in 1.10 or 010.
  const std::string exact = absl::StrFormat("%.15g", value);
  const std::string shown =
      absl::StrFormat("%0*.*f", digits_ + (decimals_ > 0 ? decimals_ + 1 : 0), decimals_, value);
  return (shown.find(exact) != std::string::npos ? shown : exact) + unit_;
}

}  // namespace ballast::tables
