#include "core/formats/uncertainty/selector.h"

#include <algorithm>

#include "core/findings/errors.h"
#include "core/formats/text/words.h"
#include "proto/accessors.h"

namespace ballast::tables {
namespace {

constexpr int64_t kMostSteps = 200'000'000;  // Names tried and activities found, for one table.
constexpr int kLongestTerm = 1'000;

bool IsMilestone(const v1::Activity& activity) {
  const v1::Distribution& duration = activity.duration();
  return activity.modes().empty() && !activity.has_remaining() && duration.fixed() == 0 &&
         (duration.has_fixed() || duration.kind_case() == v1::Distribution::KIND_NOT_SET);
}

// What a term of that kind is held against.
std::vector<std::string> NamesOf(const v1::Activity& activity, const std::string& kind) {
  if (kind == "name") return {activity.name()};
  if (kind == "wbs") {
    if (activity.wbs().empty()) return {};
    return {absl::StrCat(kWbsSeparator, activity.wbs(), kWbsSeparator)};
  }
  std::vector<std::string> names;
  if (kind == "code") {
    for (const auto& [key, value] : activity.labels()) {
      if (key.starts_with(kCodeLabelPrefix)) names.push_back(absl::StrCat(key, "=", value));
    }
    return names;
  }
  // In a file of several projects, an id has its project's before it.
  const size_t slash = activity.id().find('/');
  if (slash != std::string::npos) names.push_back(activity.id().substr(slash + 1));
  names.push_back(activity.id());
  return names;
}

}  // namespace

Selector::Selector(const v1::Problem& problem) : problem_(problem) {
  for (int i = 0; i < problem.activities_size(); ++i) positions_[problem.activities(i).id()] = i;
}

std::vector<std::string_view> Selector::TermsOf(std::string_view cell) const {
  std::vector<std::string_view> terms;
  for (const std::string_view piece : SplitList(cell, ";\n")) {
    const bool lists_ids = piece.find(':') == std::string_view::npos && !positions_.contains(piece);
    std::ranges::copy(SplitList(piece, lists_ids ? "," : ""), std::back_inserter(terms));
  }
  return terms;
}

absl::StatusOr<std::vector<int>> Selector::Matching(std::string_view term) {
  if (const auto exact = positions_.find(term); exact != positions_.end())
    return std::vector{exact->second};
  if (IsOneOf(Keyword(term), " all allactivities alltasks ") &&
      term.find_first_of("*?:") == std::string_view::npos)
    term = "*";
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(term), kLongestTerm, "bytes in a term"));
  if (steps_ > kMostSteps)
    return BadInput("the table's patterns match too much: the limit is ", kMostSteps, " matches");
  const size_t colon = term.find(':');
  std::string kind = colon == std::string_view::npos ? "" : Keyword(term.substr(0, colon));
  const std::string rest(Trimmed(term.substr(colon + 1)));
  const size_t equals = rest.find('=');
  std::string pattern = rest;
  if (kind == "wbs") {  // Any level of the path may be named, or several that follow one another.
    pattern = absl::StrCat("*", kWbsSeparator, rest, kWbsSeparator, "*");
  } else if (kind == "code" && equals != std::string::npos) {
    pattern = kCodeLabelPrefix + std::string(Trimmed(rest.substr(0, equals))) + "=" +
              std::string(Trimmed(rest.substr(equals + 1)));
  } else if (kind != "name") {
    kind.clear();
    pattern = term;
  }
  std::vector<int> work;
  std::vector<int> milestones;
  for (const int i : IndexOf(kind).Find(pattern, steps_)) {
    const v1::Activity& activity = problem_.activities(i);
    (IsMilestone(activity) && !HasFinished(activity) ? milestones : work).push_back(i);
  }
  // People type a name where an id belongs.
  if (work.empty() && milestones.empty() && kind.empty())
    return IndexOf("name").Find(pattern, steps_);
  return work.empty() ? milestones : work;
}

std::string Selector::SuggestionFor(std::string_view term) const {
  std::vector<std::string> terms;
  for (const v1::Activity& activity : problem_.activities()) {
    terms.push_back(term.starts_with("name:") ? "name:" + activity.name() : activity.id());
  }
  return Suggestion(term, terms);
}

NameIndex& Selector::IndexOf(const std::string& kind) {
  const auto [index, is_new] = indexes_.try_emplace(kind);
  for (int i = 0; is_new && i < problem_.activities_size(); ++i) {
    if (problem_.activities(i).imported().synthetic()) continue;
    for (const std::string& name : NamesOf(problem_.activities(i), kind))
      index->second.Add(name, i);
  }
  return index->second;
}

}  // namespace ballast::tables
