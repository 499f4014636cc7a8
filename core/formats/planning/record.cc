#include "core/formats/planning/record.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "core/formats/text/dates.h"

namespace ballast::planning {
namespace {

constexpr double kLargestNumber = 1e9;
constexpr int kFirstYear = 1900;
constexpr int kLastYear = 2200;

}  // namespace

std::string Record::Text(const char* field) const { return ValidText(Raw(field)); }

bool Record::Is(const char* field, std::string_view word) const {
  return std::ranges::equal(Raw(field), word, {}, absl::ascii_tolower, absl::ascii_tolower);
}

bool Record::Flag(const char* field, bool otherwise) const {
  bool says_yes = false;
  return absl::SimpleAtob(std::string(Raw(field)), &says_yes) ? says_yes : otherwise;
}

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

void Record::Refuse(const char* field, const char* expected) const {
  Fail(NameOf(field), " is ", Quoted(Raw(field)), ", which is not ", expected);
}

RecordIndex IndexOf(const Records& records, const char* key) {
  RecordIndex index;
  for (const Record* record : records) index[record->Raw(key)] = record;
  index.erase("");
  return index;
}

const Record* Find(const RecordIndex& index, std::string_view key) {
  const auto found = index.find(key);
  return found != index.end() ? found->second : nullptr;
}

int64_t LastKeyOf(const Records& records, const char* field) {
  uint32_t last = 0;
  for (const Record* record : records) {
    const std::string_view text = record->Raw(field);
    uint32_t key = 0;
    std::from_chars(text.data(), text.data() + text.size(), key);
    last = std::max(last, key);
  }
  return last;
}

void RaiseTo(std::optional<Moment> date, std::optional<Moment>& bound) {
  if (date && (!bound || *date > *bound)) bound = date;
}

void LowerTo(std::optional<Moment> date, std::optional<Moment>& bound) {
  if (date && (!bound || *date < *bound)) bound = date;
}

}  // namespace ballast::planning
