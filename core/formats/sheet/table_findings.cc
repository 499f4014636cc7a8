#include "core/formats/sheet/table_findings.h"

#include <algorithm>

#include "core/findings/errors.h"

namespace ballast::tables {
namespace {

constexpr int kMostShownInColumn = 10;

}  // namespace

bool TableFindings::Check(const absl::Status& status, const Phrase& place) {
  if (status.ok()) return true;
  Add(v1::Finding::SEVERITY_ERROR, v1::Finding::CODE_INVALID, Phrase::Of(status), place);
  return false;
}

bool TableFindings::Check(const Row& row, int column, const absl::Status& status) {
  if (status.ok()) return true;
  const int position = error_count();
  if (Shows(column)) Check(At(columns_.Place(row, column), status));
  if (error_count() > position) faulty_[column].shown.push_back(position);
  ++faulty_[column].count;
  return false;
}

void TableFindings::Doubt(const Row& row, const std::string& what,
                          const std::vector<std::string>& meanings) {
  if (row.meaning.empty()) doubts_[{what, meanings}].push_back(row.number);
}

bool TableFindings::Shows(int column) const {
  const auto found = faulty_.find(column);
  return !is_full() && (found == faulty_.end() || found->second.count < kMostShownInColumn);
}

absl::Status TableFindings::Errors(const std::vector<const Row*>& rows) const {
  if (!has_errors()) return absl::OkStatus();
  const auto error = [](const auto&... pieces) {
    return Phrase::Of(pieces...).ToFinding(v1::Finding::SEVERITY_ERROR, v1::Finding::CODE_INVALID);
  };
  std::vector<std::vector<v1::Finding>> lines;  // What stands for each error.
  for (const v1::Finding& kept : Of(v1::Finding::SEVERITY_ERROR)) lines.push_back({kept});
  for (const auto& [column, fault] : faulty_) {
    if (fault.shown.empty()) continue;
    const auto filled = std::ranges::count_if(
        rows, [at = column](const Row* row) { return !SaysNone((*row)[at]); });
    const std::optional<Role> role = columns_.RoleOf(column);
    if (fault.count >= std::max<int64_t>(2, filled) && role && role != Role::kId &&
        role != Role::kDuration) {
      for (size_t k = 1; k < fault.shown.size(); ++k) lines[fault.shown[k]].clear();
      lines[fault.shown.front()].push_back(error(
          columns_.Place(columns_.header(), column), ": this header is read as \"", NameOf(*role),
          "\", but all ", fault.count, " of its cells fail; if it means something else, say so",
          columns_.CureBy(column, Role::kIgnored)));
    } else if (fault.count > kMostShownInColumn) {
      lines[fault.shown.back()].push_back(
          error(columns_.Name(column), " has ", fault.count - kMostShownInColumn, " more errors"));
    }
  }
  std::vector<v1::Finding> errors;
  for (const auto& line : lines) errors.insert(errors.end(), line.begin(), line.end());
  for (const auto& [doubt, numbers] : doubts_) {
    Phrase cures;
    for (const std::string& meaning : doubt.second) cures.Append(CureForRows(numbers, meaning));
    const std::string more =
        numbers.size() > 1 ? absl::StrCat(" and ", numbers.size() - 1, " more") : "";
    errors.push_back(error(InRow(numbers[0]), "row ", numbers[0], more, ": ", doubt.first,
                           "; say which it is", cures));
  }
  return RefusalOf(errors, std::ssize(errors));
}

}  // namespace ballast::tables
