#include "core/report/html/outline.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_split.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

std::vector<std::string> PathOf(const v1::ActivityForecast& activity) {
  constexpr int kDeepest = 12;  // The rest of a longer path is one name.
  return absl::StrSplit(activity.wbs(), absl::MaxSplits(kWbsSeparator, kDeepest),
                        absl::SkipEmpty());
}

void SplitByStart(const Times& times, Branch& branch) {
  constexpr size_t kMostParts = 20;
  constexpr size_t kSmallestPart = 25;
  const Forecasts activities = std::move(branch.activities);
  branch.activities.clear();
  const size_t size = std::max(kSmallestPart, (activities.size() + kMostParts - 1) / kMostParts);
  for (size_t first = 0; first < activities.size(); first += size) {
    const Forecasts part(activities.begin() + first,
                         activities.begin() + std::min(first + size, activities.size()));
    const std::string starts =
        times.Range(part.front()->nominal_start(), part.back()->nominal_start());
    branch.branches.push_back({.name = "Starting " + starts, .activities = part, .all = part});
  }
}

// Sorts `branch.all` into its own activities and its branches, by the name at this depth.
void Grow(const Times& times, Branch& branch, size_t depth) {
  std::map<std::string, size_t> positions;
  for (const v1::ActivityForecast* activity : branch.all) {
    const std::vector<std::string> path = PathOf(*activity);
    if (path.size() <= depth) {
      branch.activities.push_back(activity);
      continue;
    }
    const auto [entry, is_new] = positions.emplace(path[depth], branch.branches.size());
    if (is_new) branch.branches.push_back({.name = path[depth]});
    branch.branches[entry->second].all.push_back(activity);
  }
  for (Branch& inner : branch.branches) Grow(times, inner, depth + 1);
  if (branch.activities.size() > kMostRows) SplitByStart(times, branch);
}

// Opens a whole level at a time, so that branches of one rank look alike. A small project is all
// open, and so is a branch that has no sibling. One whose work is all finished stays shut.
void OpenUpperLevels(const PlanView& plan, Branch& root) {
  const auto is_unfinished = [&](const auto* activity) { return !plan.IsFinished(activity->id()); };
  size_t shown = 0;
  for (std::vector<Branch*> level = {&root}; !level.empty();) {
    for (const Branch* branch : level) shown += branch->row_count();
    if (shown > kMostRows && root.all.size() > kMostRows && level.size() > 1) return;
    std::vector<Branch*> next;
    for (Branch* branch : level) {
      branch->is_open = true;
      for (Branch& inner : branch->branches) {
        if (std::ranges::any_of(inner.all, is_unfinished)) next.push_back(&inner);
      }
    }
    level = std::move(next);
  }
}

}  // namespace

Branch OutlineOf(const Narrator& narrator) {
  Branch root{.all = narrator.activities()};
  SortByStart(root.all);
  Grow(narrator.times(), root, 0);
  OpenUpperLevels(narrator, root);
  return root;
}

}  // namespace ballast::report
