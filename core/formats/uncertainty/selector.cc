#include "core/formats/uncertainty/selector.h"

#include <fnmatch.h>

#include <algorithm>
#include <functional>
#include <iterator>
#include <unordered_set>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/findings/errors.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

constexpr int64_t kMostComparisons = 20'000'000;  // Of a pattern with an activity.
constexpr int kMostUnmatchedApart = 10;
constexpr const char* kNoBreakSpace = "\u00a0";
constexpr size_t kLongestTerm = 1'000;

using Test = std::function<bool(const v1::Activity&)>;

// Only * and ? are special, and neither letter case nor the kind of space counts.
class Pattern {
 public:
  explicit Pattern(std::string_view text)
      : glob_(absl::StrReplaceAll(std::string(Trimmed(text)),
                                  {{"\\", "\\\\"}, {"[", "\\["}, {kNoBreakSpace, " "}})) {}

  bool Matches(const std::string& text) const {
    if (absl::StrContains(text, kNoBreakSpace)) {
      return Matches(absl::StrReplaceAll(text, {{kNoBreakSpace, " "}}));
    }
    return fnmatch(glob_.c_str(), text.c_str(), FNM_CASEFOLD) == 0;
  }

 private:
  std::string glob_;
};

// Any level of the path may be named, or several levels that follow one another.
Test WbsTest(std::string_view levels) {
  const Pattern pattern(
      absl::StrCat("*", kWbsSeparator, std::string(Trimmed(levels)), kWbsSeparator, "*"));
  return [pattern](const v1::Activity& activity) {
    return !activity.wbs().empty() &&
           pattern.Matches(absl::StrCat(kWbsSeparator, activity.wbs(), kWbsSeparator));
  };
}

Test CodeTest(std::string_view type, std::string_view value) {
  return [key = kCodeLabelPrefix + std::string(Trimmed(type)),
          pattern = Pattern(value)](const v1::Activity& activity) {
    return std::ranges::any_of(activity.labels(), [&](const auto& label) {
      return absl::EqualsIgnoreCase(label.first, key) && pattern.Matches(label.second);
    });
  };
}

Test TestOf(std::string_view term) {
  const size_t colon = term.find(':');
  const std::string kind = colon == std::string_view::npos ? "" : Keyword(term.substr(0, colon));
  const std::string_view rest = term.substr(colon + 1);
  if (kind == "wbs") return WbsTest(rest);
  if (const size_t equals = rest.find('='); kind == "code" && equals != std::string_view::npos) {
    return CodeTest(rest.substr(0, equals), rest.substr(equals + 1));
  }
  if (kind == "name") {
    return [pattern = Pattern(rest)](const auto& activity) {
      return pattern.Matches(activity.name());
    };
  }
  // An id gets its project's name before it in the weeks in which another project repeats it.
  return [pattern = Pattern(term)](const v1::Activity& activity) {
    const std::string& id = activity.id();
    const size_t slash = id.find('/');
    return pattern.Matches(id) ||
           (slash != std::string::npos && pattern.Matches(id.substr(slash + 1)));
  };
}

// Without blanks around them, and without those that are empty.
std::vector<std::string> Pieces(const std::string& text, const char* separators) {
  std::vector<std::string> pieces;
  for (const absl::string_view piece : absl::StrSplit(text, absl::ByAnyChar(separators))) {
    const std::string_view trimmed = Trimmed({piece.data(), piece.size()});
    if (!trimmed.empty()) pieces.emplace_back(trimmed);
  }
  return pieces;
}

bool IsMilestone(const v1::Activity& activity) {
  const v1::Distribution& duration = activity.duration();
  return activity.modes().empty() && !activity.has_remaining() && duration.fixed() == 0 &&
         (duration.has_fixed() || duration.kind_case() == v1::Distribution::KIND_NOT_SET);
}

}  // namespace

Selector::Selector(const v1::Problem& problem, Findings& findings)
    : problem_(problem), findings_(findings) {
  for (int i = 0; i < problem.activities_size(); ++i) positions_[problem.activities(i).id()] = i;
}

absl::StatusOr<std::vector<int>> Selector::Select(const SideTable& table, const CsvRow& row) {
  constexpr auto kColumn = SideTable::Column::kActivities;
  const std::string& cell = table.Cell(row, kColumn);
  if (cell.empty()) return table.Fault(row, kColumn, "it names no activity; * means all");
  std::vector<int> selected;
  std::unordered_set<int> seen;
  for (const std::string& term : TermsOf(cell)) {
    if (term.size() > kLongestTerm || comparisons_ > kMostComparisons) {
      return table.Fault(row, kColumn, "the table's patterns are too long or too many");
    }
    const std::vector<int> matches = Matching(term);
    if (matches.empty()) {
      const bool is_apart = ++unmatched_ <= kMostUnmatchedApart;
      const Phrase place = Phrase::Of(Quoted(term), " in row ", row.number, InRow(row.number));
      is_apart
          ? findings_.Warn(v1::Finding::CODE_NO_MATCH, place, " matches no activity")
          : findings_.WarnOf(place, v1::Finding::CODE_NO_MATCH, "further terms match no activity");
    }
    for (const int i : matches) {
      if (!HasFinished(problem_.activities(i)) && seen.insert(i).second) selected.push_back(i);
    }
  }
  return selected;
}

std::vector<std::string> Selector::TermsOf(const std::string& cell) const {
  std::vector<std::string> terms;
  for (const std::string& piece : Pieces(cell, ";\n")) {
    const bool lists_ids = !absl::StrContains(piece, ':') && !positions_.contains(piece);
    std::ranges::move(lists_ids ? Pieces(piece, ",") : std::vector{piece},
                      std::back_inserter(terms));
  }
  return terms;
}

std::vector<int> Selector::Matching(const std::string& term) {
  if (const auto exact = positions_.find(term); exact != positions_.end()) return {exact->second};
  comparisons_ += problem_.activities_size();
  const Test matches = TestOf(term);
  std::vector<int> work;
  std::vector<int> milestones;
  for (int i = 0; i < problem_.activities_size(); ++i) {
    const v1::Activity& activity = problem_.activities(i);
    if (activity.imported().synthetic() || !matches(activity)) continue;
    (IsMilestone(activity) && !HasFinished(activity) ? milestones : work).push_back(i);
  }
  return work.empty() ? milestones : work;
}

}  // namespace ballast::planning
