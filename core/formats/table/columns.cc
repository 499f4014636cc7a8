#include "core/formats/table/columns.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "core/base/limits.h"
#include "core/findings/errors.h"
#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

constexpr int kGivenRank = 2;  // Above that of any header.

bool IsHeaderFor(const std::string& name, const std::string& header) {
  return Folded(Trimmed(name)) == Folded(header) ||
         Folded(Trimmed(name)) == Folded(Heading(header).title);
}

// The user's word is taken at its first meaning, with no look at the cells.
HeaderMeaning GivenMeaning(std::string_view word) {
  HeaderMeaning meaning = MeaningOf(Trimmed(word));
  if (!meaning.role && meaning.full_hints > 0) meaning.role = meaning.hints.front();
  meaning.rank = kGivenRank;
  return meaning;
}

bool HintsAtEstimate(const HeaderMeaning& meaning) {
  return meaning.Hints(Role::kOptimistic) || meaning.Hints(Role::kMostLikely) ||
         meaning.Hints(Role::kPessimistic);
}

}  // namespace

HeaderParts HeaderPartsOf(const CsvRow& row, const GivenColumns& given) {
  // A row of a title block, such as "Order,4711,Duration,12", has numbers among its labels.
  const bool takes_hints = std::ranges::none_of(row.cells, IsDigits, &CsvRow::Cell::text);
  HeaderParts parts;
  for (const CsvRow::Cell& cell : row.cells) {
    const auto named = std::ranges::find_if(
        given, [&](const auto& entry) { return IsHeaderFor(entry.first, cell.text); });
    const HeaderMeaning meaning =
        named == given.end() ? MeaningOf(cell.text) : GivenMeaning(named->second);
    parts.has_activities |= meaning.role && meaning.role <= Role::kOrder;
    parts.has_durations |= meaning.role >= Role::kDuration && meaning.role <= Role::kMean;
    if (!takes_hints || meaning.role) continue;
    parts.has_activities |= meaning.HintsFully(Role::kId) || meaning.HintsFully(Role::kOrder);
    parts.has_durations |= meaning.Hints(Role::kDuration) || meaning.Hints(Role::kMostLikely);
  }
  return parts;
}

std::string AdviceOnStepsInColumns(const CsvRow& header) {
  const auto names_orders = [](const CsvRow::Cell& cell) {
    return MeaningOf(cell.text).HintsFully(Role::kOrder);
  };
  if (std::ranges::none_of(header.cells, names_orders)) return "";
  return ". If each step has its own columns, give it a row instead: \"Order,Step,Machine,Time\"";
}

absl::Status CheckMeanings(const GivenColumns& given) {
  constexpr int kMostGiven = 200;
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(given), kMostGiven, "meanings of columns"));
  for (const auto& [header, word] : given) {
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(header) + std::ssize(word),
                                       2 * Limits::kLongestId,
                                       "bytes in a header and its meaning"));
    if (GivenMeaning(word).role) continue;
    const std::string hint = Suggestion(word, RoleNames());
    return BadInput("the meaning ", Quoted(word), " for column ", Quoted(header), " is not known",
                    hint.empty() ? "; choose from " + absl::StrJoin(RoleNames(), ", ") : hint);
  }
  return absl::OkStatus();
}

absl::Status CheckIdSize(std::string_view id) {
  return CheckLimit(std::ssize(id), Limits::kLongestId, "bytes in the id");
}

absl::StatusOr<Columns> Columns::Of(CsvRow header, const GivenColumns& given) {
  Columns columns(std::move(header));
  for (const CsvRow::Cell& cell : columns.header_.cells) {
    columns.columns_[cell.column].meaning = MeaningOf(cell.text);
  }
  BALLAST_RETURN_IF_ERROR(columns.TakeGiven(given));
  BALLAST_RETURN_IF_ERROR(columns.AssignSureRoles());
  BALLAST_RETURN_IF_ERROR(columns.AssignHintedDuration());
  columns.FillIdAndName();
  return columns;
}

absl::Status Columns::TakeGiven(const GivenColumns& given) {
  for (const auto& [name, word] : given) {
    std::vector<int> named;
    std::vector<std::string> headers;
    for (const CsvRow::Cell& cell : header_.cells) {
      if (IsHeaderFor(name, cell.text)) named.push_back(cell.column);
      headers.push_back(cell.text);
    }
    if (int number = 0; named.empty() && absl::SimpleAtoi(name, &number) && number >= 1 &&
                        number <= header_.width) {
      named.push_back(number - 1);
    }
    if (named.empty()) {
      return BadInput(InRow(header_.number), "row ", header_.number, ": a meaning is given for ",
                      Quoted(name), ", which is not in the header", Suggestion(name, headers));
    }
    for (const int column : named) {
      Column given_column{GivenMeaning(word), /*is_given=*/true};
      if (given_column.meaning.unit.empty() && IsTimeUnit(Heading(header_[column]).note)) {
        given_column.meaning.unit = Heading(header_[column]).note;
      }
      // Such a column adds its links to those of the others.
      if (given_column.meaning.role == Role::kPredecessors) given_column.meaning.rank = 0;
      columns_[column] = given_column;
    }
  }
  return absl::OkStatus();
}

absl::Status Columns::AssignSureRoles() {
  std::map<Role, int> best_ranks;
  for (const auto& [column, stated] : columns_) {
    if (!stated.meaning.role) continue;
    int& best = best_ranks.emplace(*stated.meaning.role, stated.meaning.rank).first->second;
    best = std::max(best, stated.meaning.rank);
  }
  for (const auto& [column, stated] : columns_) {
    if (!stated.meaning.role) continue;
    const Role role = *stated.meaning.role;
    if (!stated.is_given && stated.meaning.rank < best_ranks[role]) {
      if (role > Role::kOrder) Assign(column, Role::kComputed);
    } else if (Has(role) && !MayRepeat(role)) {
      return BadInput(Place(header_, column), ": it means the same as column ", (*this)[role] + 1,
                      ", ", Quoted(header_[(*this)[role]]), "; say what one of them holds",
                      CureBy(column, Role::kIgnored),
                      HoldsTimes(role) ? AdviceOnStepsInColumns(header_) : "");
    } else {
      Assign(column, role);
    }
  }
  return absl::OkStatus();
}

// Rows cannot be told apart without the durations, so this hint does not wait for the cells.
absl::Status Columns::AssignHintedDuration() {
  if (middle() >= 0) return absl::OkStatus();
  std::vector<int> whole;
  std::vector<int> partial;
  for (const auto& [column, stated] : columns_) {
    if (stated.role) continue;
    if (stated.meaning.Hints(Role::kMostLikely)) {
      Assign(column, Role::kMostLikely);
      return absl::OkStatus();
    }
    if (stated.meaning.Hints(Role::kDuration) && !HintsAtEstimate(stated.meaning)) {
      (stated.meaning.HintsFully(Role::kDuration) ? whole : partial).push_back(column);
    }
  }
  const std::vector<int>& best = whole.empty() ? partial : whole;
  if (best.size() > 1) {
    return BadInput(InRow(header_.number), "row ", header_.number, ": both ", Name(best[0]),
                    " and ", Name(best[1]), " may hold the durations; say which does",
                    CureBy(best[0], Role::kDuration), AdviceOnStepsInColumns(header_));
  }
  if (!best.empty()) Assign(best.front(), Role::kDuration);
  return absl::OkStatus();
}

void Columns::FillIdAndName() {
  const auto stand_in = [&](Role from, Role to) {
    if (Has(from) && !Has(to)) Assign((*this)[from], to);
  };
  stand_in(Role::kTask, Role::kId);
  stand_in(Role::kTask, Role::kName);
  stand_in(Role::kName, Role::kId);
  stand_in(Role::kDescription, Role::kId);
  stand_in(Role::kDescription, Role::kName);
  for (const Role spare : {Role::kTask, Role::kDescription}) {
    if (Has(spare)) Assign((*this)[spare], std::nullopt);
  }
  for (const Role hint : {Role::kId, Role::kOrder}) {
    for (const auto& [column, stated] : columns_) {
      const bool is_free = !stated.role && stated.meaning.HintsFully(hint);
      if (is_free && !Has(Role::kId) && !Has(Role::kOrder)) Assign(column, Role::kId);
    }
  }
}

const std::vector<int>& Columns::All(Role role) const {
  static const std::vector<int> none;
  const auto found = by_role_.find(role);
  return found == by_role_.end() ? none : found->second;
}

std::vector<int> Columns::links() const {
  std::vector<int> all = All(Role::kPredecessors);
  all.insert(all.end(), All(Role::kSuccessors).begin(), All(Role::kSuccessors).end());
  return all;
}

std::map<Role, int> Columns::times() const {
  std::map<Role, int> times;
  for (const auto& [role, all] : by_role_) {
    if (HoldsTimes(role) && !all.empty()) times[role] = all.front();
  }
  return times;
}

int Columns::middle() const {
  for (const Role role : {Role::kMostLikely, Role::kDuration, Role::kMean}) {
    if (Has(role)) return (*this)[role];
  }
  return -1;
}

const Columns::Column& Columns::At(int column) const {
  static const Column unnamed;
  const auto found = columns_.find(column);
  return found == columns_.end() ? unnamed : found->second;
}

std::optional<Role> Columns::RoleOf(int column) const { return At(column).role; }
const HeaderMeaning& Columns::Meaning(int column) const { return At(column).meaning; }
bool Columns::IsGiven(int column) const { return At(column).is_given; }

void Columns::Assign(int column, std::optional<Role> role) {
  if (const std::optional<Role> old = std::exchange(columns_[column].role, role)) {
    std::erase(by_role_[*old], column);
  }
  if (!role) return;
  std::vector<int>& all = by_role_[*role];
  all.insert(std::ranges::upper_bound(all, column), column);
}

std::string Columns::Name(int column) const {
  const std::string& name = header_[column];
  return absl::StrCat("column ", name.empty() ? absl::StrCat(column + 1) : Quoted(name));
}

Phrase Columns::Place(const CsvRow& row, int column) const {
  return Phrase::Of(InRow(row.number), "row ", row.number, ", ", Name(column));
}

Cure Columns::CureBy(int column, Role role) const {
  constexpr size_t kLongestNamed = 40;
  const std::string& name = header_[column];
  const bool is_typable = !name.empty() && name.size() <= kLongestNamed &&
                          name.find_first_of("\n\t\"$`") == std::string::npos &&
                          std::ranges::count(header_.cells, name, &CsvRow::Cell::text) == 1;
  return {"columns", is_typable ? name : absl::StrCat(column + 1), absl::StrCat(NameOf(role))};
}

}  // namespace ballast
