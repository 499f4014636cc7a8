#include "core/api/problem_ids.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/limits.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

// A suggestion compares an id with all the others, so only the first errors get one.
constexpr int kErrorsWithSuggestions = 5;

}  // namespace

ProblemIds::ProblemIds(const v1::Problem& problem, Findings& findings)
    : problem_(problem),
      findings_(findings),
      resources_(problem.resources()),
      activities_(problem.activities()),
      calendars_(problem.calendars()) {}

void ProblemIds::CheckText(const FieldPath& field, const std::string& text) const {
  if (!IsUtf8(text)) findings_.Error(field, "is not valid UTF-8");
}

void ProblemIds::CheckId(const std::string& id, const IdIndex& ids, int position,
                         const FieldPath& path) const {
  const FieldPath field = path + ".id";
  if (id.empty()) return findings_.Error(field, "is required");
  if (id.size() > Limits::kLongestId) {
    return findings_.Error(field, absl::StrCat("is longer than ", Limits::kLongestId, " bytes"));
  }
  CheckText(field, id);
  if (const int first = ids[id]; first != position) {
    findings_.Error(field, absl::StrCat(Quoted(id), " is already the id of ",
                                        Element(path.Container(), first).ToString()));
  }
}

template <typename Items>
std::optional<int> ProblemIds::Find(const char* kind, const std::string& id, const IdIndex& ids,
                                    const Items& items, const FieldPath& field) const {
  if (const std::optional<int> position = ids.Find(id)) return position;
  std::vector<std::string> known;
  if (findings_.error_count() < kErrorsWithSuggestions) {
    for (const auto& item : items) known.push_back(item.id());
  }
  findings_.Error(field, id.empty() ? "is required"
                                    : absl::StrCat("there is no ", kind, " ", Quoted(id),
                                                   Suggestion(id, known)));
  return std::nullopt;
}

std::optional<int> ProblemIds::FindActivity(const std::string& id, const FieldPath& field) const {
  return Find("activity", id, activities_, problem_.activities(), field);
}

std::optional<int> ProblemIds::FindResource(const std::string& id, const FieldPath& field) const {
  return Find("resource", id, resources_, problem_.resources(), field);
}

void ProblemIds::CheckCalendar(const std::string& id, const FieldPath& field) const {
  if (!id.empty()) Find("calendar", id, calendars_, problem_.calendars(), field);
}

}  // namespace ballast
