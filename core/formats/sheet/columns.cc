#include "core/formats/sheet/columns.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "core/base/limits.h"
#include "core/findings/errors.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

bool HintsAtEstimate(const HeaderMeaning& meaning) {
  return meaning.Hints(Role::kOptimistic) || meaning.Hints(Role::kMostLikely) ||
         meaning.Hints(Role::kPessimistic);
}

}  // namespace

std::vector<Role> MissingRoles(const Row& row, Subject subject, const Choices& choices) {
  // A row of a title block, such as "Order,4711,Duration,12", has numbers among its labels.
  const bool takes_hints = std::ranges::none_of(row.cells, IsDigits, &Row::Cell::text);
  std::vector<Role> missing = {Role::kId, Role::kDuration};
  if (subject != Subject::kTasks) missing = {Role::kActivities, Role::kMostLikely};
  if (subject == Subject::kRisks) missing.insert(missing.begin(), {Role::kId, Role::kProbability});
  for (const Row::Cell& cell : row.cells) {
    const HeaderMeaning meaning =
        choices.MeaningFor(subject, cell.text, cell.column).value_or(MeaningOf(cell.text, subject));
    const bool hints = takes_hints && !meaning.role;
    std::erase_if(missing, [&](Role role) {
      if (role == Role::kId) {
        return (meaning.role && meaning.role <= Role::kOrder) ||
               (hints && (meaning.HintsFully(Role::kId) || meaning.HintsFully(Role::kOrder)));
      }
      if (!HoldsTimes(role)) return meaning.role == role;
      return (meaning.role >= Role::kDuration && meaning.role <= Role::kMean) ||
             (hints && (meaning.Hints(Role::kDuration) || meaning.Hints(Role::kMostLikely)));
    });
  }
  return missing;
}

std::string AdviceOnStepsInColumns(const Row& header) {
  const auto names_orders = [](const Row::Cell& cell) {
    return MeaningOf(cell.text, Subject::kTasks).HintsFully(Role::kOrder);
  };
  if (std::ranges::none_of(header.cells, names_orders)) return "";
  return ". If each step has its own columns, give it a row instead: \"Order,Step,Machine,Time\"";
}

absl::Status CheckIdSize(std::string_view id) {
  return CheckLimit(std::ssize(id), Limits::kLongestId, "bytes in the id");
}

absl::StatusOr<Columns> Columns::Of(Row header, Subject subject, const Choices& choices) {
  Columns columns(std::move(header), subject);
  for (int column = 0; column < columns.header_.width; ++column) {
    const std::string& text = columns.header_[column];
    const HeaderMeaning own = MeaningOf(text, subject);
    std::optional<HeaderMeaning> given = choices.MeaningFor(subject, text, column);
    if (given) {
      if (given->unit.empty() && HoldsTimes(*given->role)) given->unit = own.unit;
      if (!given->percentile) given->percentile = own.percentile;
      if (!given->pieces) given->pieces = own.pieces;
    }
    if (given || !text.empty()) columns.columns_[column] = {given.value_or(own), given.has_value()};
  }
  BALLAST_RETURN_IF_ERROR(columns.AssignSureRoles());
  BALLAST_RETURN_IF_ERROR(columns.AssignHintedDuration());
  if (subject == Subject::kTasks) columns.FillIdAndName();
  return columns;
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
                      CureBy(column, Role::kIgnored), CureBy((*this)[role], Role::kIgnored),
                      HoldsTimes(role) ? AdviceOnStepsInColumns(header_) : "");
    } else {
      Assign(column, role);
    }
  }
  return absl::OkStatus();
}

// Rows cannot be told apart without the durations, so this hint does not wait for the cells.
absl::Status Columns::AssignHintedDuration() {
  if (Has(Role::kMostLikely) && subject_ != Subject::kTasks && Has(Role::kDuration)) {
    Assign((*this)[Role::kDuration], Role::kRemark);  // It repeats the schedule's own.
  }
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

Phrase Columns::Place(const Row& row, int column) const {
  return Phrase::Of(InRow(row.number), "row ", row.number, ", ", Name(column));
}

Cure Columns::CureBy(int column, Role role, const std::string& note) const {
  constexpr size_t kLongestNamed = 40;
  const std::string& name = header_[column];
  const bool is_typable = !name.empty() && name.size() <= kLongestNamed &&
                          name.find_first_of("\n\t\"$`") == std::string::npos &&
                          std::ranges::count(header_.cells, name, &Row::Cell::text) == 1;
  return {"columns", PrefixOf(subject_) + (is_typable ? name : absl::StrCat(column + 1)),
          NameOf(role) + (note.empty() ? "" : " (" + note + ")")};
}

}  // namespace ballast::tables
