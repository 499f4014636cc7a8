#include "core/formats/table/link_cell.h"

#include <algorithm>
#include <array>
#include <optional>

#include "absl/strings/ascii.h"
#include "core/base/limits.h"
#include "core/findings/errors.h"
#include "core/formats/sheet/roles.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

// Finding where an id ends tries each place this near the end.
constexpr size_t kLongestSuffix = 64;

struct TypeName {
  const char* keywords;
  v1::LinkType type;
};

constexpr std::array<TypeName, 4> kTypes = {{
    {" fs prfs finishtostart finishstart endtostart ", v1::LINK_TYPE_FINISH_TO_START},
    {" ss prss starttostart startstart ", v1::LINK_TYPE_START_TO_START},
    {" ff prff finishtofinish finishfinish endtoend ", v1::LINK_TYPE_FINISH_TO_FINISH},
    {" sf prsf starttofinish startfinish starttoend ", v1::LINK_TYPE_START_TO_FINISH},
}};

std::optional<v1::LinkType> FindType(std::string_view word) {
  for (const TypeName& name : kTypes) {
    if (IsOneOf(Keyword(word), name.keywords)) return name.type;
  }
  return std::nullopt;
}

std::string_view WithoutBrackets(std::string_view text) {
  for (const std::string_view pair : {"()", "[]", "{}", "''", "\"\""}) {
    if (text.size() >= 2 && text.front() == pair[0] && text.find(pair[1], 1) == text.size() - 1) {
      return Trimmed(text.substr(1, text.size() - 2));
    }
  }
  return text;
}

// Reads a lag as it follows a type: "+2", ", lag 2", "(+2)", or GanttProject's "=P2D".
std::optional<std::string> LagAfterType(std::string_view text) {
  text = WithoutBrackets(Trimmed(text));
  if (text.starts_with("=P") || text.starts_with(">P")) text.remove_prefix(2);
  if (text.starts_with(',') || text.starts_with(':')) text = Trimmed(text.substr(1));
  if (Folded(text.substr(0, 3)) == "lag") text = Trimmed(text.substr(3));
  if (!text.empty() && text.find_first_of("+-.0123456789") != 0) return std::nullopt;
  return std::string(text);
}

// Reads what follows an id: a type, a lag with its sign, or both, perhaps in brackets. Primavera
// puts a colon first, and GanttProject a dash.
std::optional<CellLink> ReadSuffix(std::string_view typed) {
  const std::string suffix = Narrowed(typed);
  std::string_view words = WithoutBrackets(Trimmed(suffix));
  const bool is_bracketed = words.size() < Trimmed(suffix).size();
  if (words.starts_with(':')) words = Trimmed(words.substr(1));
  if (auto link = ParseLinkType(words.starts_with('-') ? words.substr(1) : words)) return link;
  // "A-2" is more likely a mistyped id than a lag.
  if (words.starts_with('+') || suffix.starts_with(" -") ||
      (is_bracketed && words.starts_with('-'))) {
    return CellLink{.lag = std::string(words)};
  }
  return std::nullopt;
}

// The row that `text` names. Data frames save a column of whole numbers as "1.0", so an id and a
// link to it may differ in that.
const Row* FindRow(std::string_view text, const RowsById& ids) {
  auto found = ids.find(text);
  if (found == ids.end()) {
    const bool has_point = text.ends_with(".0");
    const std::string digits(text.substr(0, text.size() - (has_point ? 2 : 0)));
    if (IsDigits(digits)) found = ids.find(has_point ? digits : digits + ".0");
  }
  if (found == ids.end()) found = ids.find(absl::AsciiStrToUpper({text.data(), text.size()}));
  if (found == ids.end()) found = ids.find(absl::AsciiStrToLower({text.data(), text.size()}));
  return found == ids.end() ? nullptr : found->second;
}

// Ids may hold blanks and signs, so the longest that is known wins.
std::optional<CellLink> Resolve(std::string_view entry, const RowsById& ids) {
  for (const std::string_view id : {entry, WithoutBrackets(entry)}) {
    if (const Row* row = FindRow(id, ids)) return CellLink{.entry = entry, .row = row};
  }
  if (entry.size() > Limits::kLongestId + kLongestSuffix) return std::nullopt;
  for (size_t length = 1; length < std::min(entry.size(), kLongestSuffix); ++length) {
    const size_t split = entry.size() - length;
    const Row* row = FindRow(entry.substr(0, split), ids);
    std::optional<CellLink> link = row == nullptr ? std::nullopt : ReadSuffix(entry.substr(split));
    if (!link) continue;
    link->entry = entry;
    link->row = row;
    link->may_be_list = !link->type && FindRow(Trimmed(link->lag.substr(1)), ids) != nullptr;
    return link;
  }
  return std::nullopt;
}

// Reads "A B", "A & B", "A+B" or "1 2", but not "A 2" or "1+2", whose number may be a lag.
std::vector<CellLink> ResolveLooseList(std::string_view entry, const RowsById& ids) {
  std::vector<CellLink> links;
  const bool has_plus = entry.find('+') != std::string_view::npos;
  for (const std::string_view word : SplitList(entry, " &/|+")) {
    const Row* row = FindRow(word, ids);
    if (row == nullptr && word == "and") continue;
    const bool may_be_lag =
        !links.empty() && GuessQuantity(word) && (has_plus || !GuessQuantity(links.front().entry));
    if (row == nullptr || may_be_lag) return {};
    links.push_back({.entry = word, .row = row});
  }
  if (links.size() < 2) links.clear();
  return links;
}

// What a comma between two pieces of a cell is.
enum class Comma : uint8_t { kDivides, kJoins, kAmbiguous };

Comma JudgeComma(std::string_view before, std::string_view after, const RowsById& ids,
                 char decimal_mark) {
  if (before.size() > Limits::kLongestId + kLongestSuffix) return Comma::kDivides;
  if (std::ranges::count(before, '(') > std::ranges::count(before, ')')) return Comma::kJoins;
  const bool joins_digits = before.data() + before.size() + 1 == after.data() &&
                            absl::ascii_isdigit(before.back()) &&
                            absl::ascii_isdigit(after.front());
  const std::optional<CellLink> previous = joins_digits ? Resolve(before, ids) : std::nullopt;
  if (!previous || previous->lag.empty()) return Comma::kDivides;
  if (decimal_mark == ',' || !Resolve(after, ids)) return Comma::kJoins;
  return decimal_mark == '.' ? Comma::kDivides : Comma::kAmbiguous;
}

// Splits at the commas that are neither decimal marks nor in brackets.
std::vector<std::string_view> SplitAtCommas(std::string_view text, const RowsById& ids,
                                            char decimal_mark, LinkCell& cell) {
  if (ids.contains(text)) return {text};
  std::vector<std::string_view> entries;
  for (const std::string_view piece : SplitList(text, ",")) {
    const Comma comma =
        entries.empty() ? Comma::kDivides : JudgeComma(entries.back(), piece, ids, decimal_mark);
    if (comma == Comma::kDivides) {
      entries.push_back(piece);
      continue;
    }
    entries.back() = {entries.back().data(), piece.data() + piece.size()};
    if (comma == Comma::kAmbiguous) cell.ambiguous = entries.back();
  }
  return entries;
}

}  // namespace

std::optional<CellLink> ParseLinkType(std::string_view text) {
  if (text.size() > kLongestSuffix) return std::nullopt;
  const std::string title = Heading(text).title;  // Of "Finish-to-Start (FS)".
  if (std::ranges::none_of(text, absl::ascii_isdigit)) {
    if (const auto type = FindType(title)) return CellLink{.type = type};
  }
  text = Trimmed(text);
  const std::optional<v1::LinkType> type = FindType(text.substr(0, 2));
  const std::optional<std::string> lag = type ? LagAfterType(text.substr(2)) : std::nullopt;
  return lag ? std::optional(CellLink{.type = type, .lag = *lag}) : std::nullopt;
}

LinkCell ParseLinkCell(std::string_view text, const RowsById& ids, char decimal_mark) {
  LinkCell cell;
  if (!ids.contains(text)) text = WithoutBrackets(text);
  const bool is_end = text.size() <= 6 && IsOneOf(Folded(text), " 0 start end finish ");
  if ((SaysNotApplicable(text) || is_end) && FindRow(text, ids) == nullptr) return cell;
  if (text.find(';') != std::string_view::npos) decimal_mark = ',';
  for (const std::string_view part : SplitList(text, ";\n")) {
    for (const std::string_view entry : SplitAtCommas(part, ids, decimal_mark, cell)) {
      const std::optional<CellLink> link = Resolve(entry, ids);
      const std::vector<CellLink> list =
          !link || link->may_be_list ? ResolveLooseList(entry, ids) : std::vector<CellLink>();
      cell.links.insert(cell.links.end(), list.begin(), list.end());
      if (!list.empty()) continue;
      if (!link) {
        cell.unknown = entry;
        return cell;
      }
      cell.links.push_back(*link);
    }
  }
  return cell;
}

absl::Status ExplainLinkCell(const LinkCell& cell, const RowsById& ids) {
  if (!cell.ambiguous.empty()) {
    return BadInput(Quoted(cell.ambiguous),
                    " is ambiguous: it could be one link or two; say what the decimal mark is",
                    Cure{"decimal_mark", "", "DECIMAL_MARK_POINT"},
                    Cure{"decimal_mark", "", "DECIMAL_MARK_COMMA"});
  }
  const std::string_view entry = cell.unknown;
  if (entry.ends_with("...")) {
    return BadInput("the list ends in \"...\", so the export has cut it short; add the rest");
  }
  const auto is_numbered = [](std::string_view id) { return absl::ascii_isdigit(id.front()); };
  if (is_numbered(entry) && std::ranges::none_of(ids, is_numbered, &RowsById::value_type::first)) {
    return BadInput("there is no activity ", Quoted(entry),
                    "; if links name rows by number, say which column holds those",
                    Cure{"columns", "", "id"});
  }
  std::vector<std::string> known;
  for (const auto& id : ids) known.push_back(id.first);
  const std::string suggestion = Suggestion(entry.substr(0, entry.find_first_of(" +")), known);
  const bool is_bare = entry.find(' ') == std::string_view::npos;
  return BadInput("there is no activity ", Quoted(entry),
                  suggestion.empty() || !is_bare ? "; links are written as in A; B SS+2; C FS+1..4"
                                                 : suggestion);
}

}  // namespace ballast::tables
