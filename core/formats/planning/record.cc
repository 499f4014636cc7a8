#include "core/formats/planning/record.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "core/findings/errors.h"
#include "core/formats/text.h"

namespace ballast::planning {
namespace {

constexpr double kLargestNumber = 1e9;
constexpr int kFirstYear = 1900;
constexpr int kLastYear = 2200;

}  // namespace

bool Record::Is(const char* field, std::string_view word) const {
  return std::ranges::equal(Raw(field), word, {}, absl::ascii_tolower, absl::ascii_tolower);
}

std::string Record::Text(const char* field) const { return FieldText(Raw(field)); }

std::optional<double> Record::Number(const char* field) const {
  std::string text(Raw(field));
  if (text.empty()) return std::nullopt;
  std::ranges::replace(text, ',', '.');
  double number = 0;
  if (absl::SimpleAtod(text, &number) && std::abs(number) <= kLargestNumber) return number;
  Refuse(field, "a number of at most 1e9");
  return std::nullopt;
}

std::optional<Moment> Record::Date(const char* field) const {
  const std::string_view text = Raw(field);
  if (text.empty() || text == "NA") return std::nullopt;
  const std::optional<Moment> date = ParseMoment(text);
  if (!date) Refuse(field, "a date such as 2027-03-01 08:00");
  return date && date->year() >= kFirstYear && date->year() <= kLastYear ? date : std::nullopt;
}

void Record::Fail(std::string_view cause) const {
  if (first_fault_->ok()) *first_fault_ = BadInput(Place(), ": ", std::string(cause));
}

void Record::Refuse(const char* field, const char* expected) const {
  Fail(absl::StrCat(field, " is ", Quoted(Raw(field)), ", which is not ", expected));
}

std::string FieldText(std::string_view bytes) {
  const auto is_foreign = [](char byte) { return byte == 0 || !absl::ascii_isascii(byte); };
  std::string text(bytes);
  if (std::ranges::none_of(text, is_foreign)) return text;
  std::ranges::replace_if(text, is_foreign, '?');
  return DecodeText(bytes).value_or(text);
}

std::optional<Moment> ParseMoment(std::string_view text) {
  std::array<int, 6> parts{};
  size_t count = 0;
  const char* const end = text.data() + text.size();
  for (const char* next = text.data(); next != end && count < parts.size(); ++count) {
    const auto [stop, error] = std::from_chars(next, end, parts[count]);
    if (error != std::errc() || parts[count] < 0) return std::nullopt;
    next = std::find_if(stop, end, absl::ascii_isdigit);
  }
  const auto [year, month, day, hour, minute, second] = parts;
  const absl::CivilDay date(year, month, day);
  if (count < 3 || text.find_first_not_of("0123456789") != 4 || date.month() != month ||
      date.day() != day || hour > 24 || minute > 59 || second > 59) {
    return std::nullopt;
  }
  return Moment(year, month, day, hour, minute, second);
}

void RaiseTo(std::optional<Moment> date, std::optional<Moment>& bound) {
  if (date && (!bound || *date > *bound)) bound = date;
}

void LowerTo(std::optional<Moment> date, std::optional<Moment>& bound) {
  if (date && (!bound || *date < *bound)) bound = date;
}

}  // namespace ballast::planning
