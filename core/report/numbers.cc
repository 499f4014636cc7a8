#include "core/report/numbers.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace ballast {
namespace {

constexpr int kSignificantDigits = 4;

int Decimals(double value, int significant_digits) {
  if (value == 0 || !std::isfinite(value)) return 0;
  const int whole_digits = static_cast<int>(std::floor(std::log10(std::abs(value)))) + 1;
  return std::clamp(significant_digits - whole_digits, 0, 12);
}

std::string Format(double value, int decimals) {
  std::string text = absl::StrFormat("%.*f", decimals, std::abs(value));
  const int whole_digits = static_cast<int>(std::min(text.find('.'), text.size()));
  if (decimals > 0) {
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') text.pop_back();
  }
  for (int at = whole_digits - 3; at > 0; at -= 3) text.insert(at, ",");
  return value < 0 && text != "0" ? "-" + text : text;
}

}  // namespace

std::string FormatNumber(double value) {
  return Format(value, Decimals(value, kSignificantDigits));
}

std::string FormatRoundedUp(double value) {
  const int decimals = Decimals(value, kSignificantDigits);
  const double scale = std::pow(10.0, decimals);
  constexpr double kNoise = 0.01;  // Of the last digit: 55.00001 is 55, not 55.01.
  return Format(std::ceil(value * scale - kNoise) / scale, decimals);
}

std::string FormatRoughly(double value) { return Format(value, Decimals(value, 2)); }

std::string FormatPercent(double probability) {
  const double percent = 100 * probability;
  if (percent > 0 && percent < 0.01) return "<0.01%";
  if (percent < 100 && percent > 99.99) return ">99.99%";
  return Format(percent, percent > 99 ? Decimals(100 - percent, 1) : Decimals(percent, 2)) + "%";
}

std::string FormatExactPercent(double probability) {
  return absl::StrFormat("%.10g%%", 100 * probability);
}

std::string FormatCount(int64_t count, const std::string& one, const std::string& many) {
  return absl::StrCat(Format(static_cast<double>(count), 0), " ", count == 1 ? one : many);
}

}  // namespace ballast
