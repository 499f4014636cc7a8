#include "core/formats/sheet/choices.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"

namespace ballast::tables {
namespace {

constexpr int kMostChoices = 200;
constexpr std::array kSubjects = {Subject::kTasks, Subject::kEstimates, Subject::kRisks,
                                  Subject::kSettings};

// The subject that a key is only for, if any, and the rest of the key.
std::pair<std::optional<Subject>, std::string_view> SplitKey(std::string_view key) {
  for (const Subject subject : kSubjects) {
    const std::string prefix = PrefixOf(subject);
    if (!prefix.empty() && key.starts_with(prefix))
      return {subject, Trimmed(key.substr(prefix.size()))};
  }
  return {std::nullopt, Trimmed(key)};
}

// A number alone is of the task table.
bool IsKeyFor(const std::string& key, Subject subject, const std::string& header, int column) {
  const auto [only_for, name] = SplitKey(key);
  if (only_for.value_or(subject) != subject) return false;
  if (name == absl::StrCat(column + 1)) return only_for || subject == Subject::kTasks;
  return !header.empty() &&
         (Folded(name) == Folded(header) || Folded(name) == Folded(Heading(header).title));
}

// The first and last rows of each part of "3,7-9". None if it is malformed.
std::vector<std::pair<int, int>> RangesIn(std::string_view list) {
  std::vector<std::pair<int, int>> ranges;
  for (const std::string_view part : SplitList(list, ",;")) {
    const size_t dash = part.find('-');
    auto& [first, last] = ranges.emplace_back();
    if (!absl::SimpleAtoi(std::string(part.substr(0, dash)), &first) ||
        !absl::SimpleAtoi(std::string(part.substr(dash + 1)), &last)) {
      return {};
    }
  }
  return ranges;
}

}  // namespace

absl::Status Choices::Check() const {
  const int count = request.columns_size() + request.rows_size() + request.sheets_size() +
                    request.setting_rows_size();
  BALLAST_RETURN_IF_ERROR(
      CheckLimit(count, kMostChoices, "choices of columns, rows, sheets and settings"));
  for (const auto& [key, word] : request.columns()) {
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(key) + std::ssize(word), 2 * Limits::kLongestId,
                                       "bytes in a header and its meaning"));
    const auto knows_it = [&, meaning = word](Subject subject) {
      return GivenMeaning(meaning, subject).role.has_value();
    };
    if (std::ranges::any_of(kSubjects, knows_it)) continue;
    const std::string hint = Suggestion(word, RoleNames());
    return BadInput("the meaning ", Quoted(word), " for column ", Quoted(key), " is not known",
                    hint.empty() ? "; choose from " + absl::StrJoin(RoleNames(), ", ") : hint);
  }
  for (const auto& [key, word] : request.rows()) {
    if (RangesIn(SplitKey(key).second).empty() || Keyword(word).empty()) {
      return BadInput("expected rows such as 3,7-9 and what they are, but found ",
                      Quoted(absl::StrCat(key, "=", word)));
    }
  }
  return absl::OkStatus();
}

std::optional<HeaderMeaning> Choices::MeaningFor(Subject subject, const std::string& header,
                                                 int column) const {
  std::map<std::string, HeaderMeaning> meanings;  // So that the map's own order does not decide.
  for (const auto& [key, word] : request.columns()) {
    if (!IsKeyFor(key, subject, header, column)) continue;
    if (const HeaderMeaning meaning = GivenMeaning(word, subject); meaning.role) {
      meanings[(SplitKey(key).first ? "" : "~") + key] = meaning;
    }
  }
  return meanings.empty() ? std::nullopt : std::optional(meanings.begin()->second);
}

void Choices::Use(Subject subject, const Row& header) {
  for (const Row::Cell& cell : header.cells) headers_.push_back(cell.text);
  for (const auto& [key, word] : request.columns()) {
    for (int column = 0; column < header.width; ++column) {
      if (IsKeyFor(key, subject, header[column], column) && GivenMeaning(word, subject).role)
        used_.insert(key);
    }
  }
}

void Choices::Apply(Subject subject, std::vector<Row>& rows) const {
  for (const auto& [key, word] : std::map(request.rows().begin(), request.rows().end())) {
    const auto [only_for, list] = SplitKey(key);
    if (only_for.value_or(Subject::kTasks) != subject) continue;
    for (const auto& [first, last] : RangesIn(list)) {
      auto row = std::ranges::lower_bound(rows, first, {}, &Row::number);
      for (; row != rows.end() && row->number <= last; ++row) row->meaning = Folded(Trimmed(word));
    }
  }
  std::erase_if(rows, [](const Row& row) { return row.meaning == "ignore"; });
}

bool Choices::Names(const Sheet& sheet) {
  if (!sheet.name.empty()) sheets_.push_back(sheet.name);
  return std::ranges::count(request.sheets(), Folded(sheet.name), Folded) > 0;
}

absl::Status Choices::CheckAllUsed(Subject subject) const {
  if ((subject < Subject::kEstimates && !request.estimates().empty()) ||
      (subject < Subject::kRisks && !request.risks().empty())) {
    return absl::OkStatus();
  }
  for (const auto& [key, word] : request.columns()) {
    if (used_.contains(key)) continue;
    return BadInput("no table has a column ", Quoted(key), " that could hold ", Quoted(word),
                    Suggestion(SplitKey(key).second, headers_));
  }
  for (const std::string& name : request.sheets()) {
    if (std::ranges::count(sheets_, Folded(name), Folded) > 0) continue;
    return BadInput("no workbook has a sheet ", Quoted(name), Suggestion(name, sheets_));
  }
  return absl::OkStatus();
}

std::string PrefixOf(Subject subject) {
  return std::array{"", "estimates:", "risks:", "settings:"}[static_cast<int>(subject)];
}

Cure CureForRows(const std::vector<int>& numbers, const std::string& meaning, Subject subject) {
  constexpr size_t kMostListed = 12;  // So that a command can show it whole.
  const std::span listed(numbers.data(), std::min(numbers.size(), kMostListed));
  return {"rows", PrefixOf(subject) + absl::StrJoin(listed, ","), meaning};
}

}  // namespace ballast::tables
