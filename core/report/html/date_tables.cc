#include "core/report/html/date_tables.h"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/html/page.h"
#include "core/report/numbers.h"

namespace ballast::report {
namespace {

std::string FinishCell(const Narrator& narrator, const v1::ActivityForecast& activity,
                       double probability) {
  const std::optional<double> time = narrator.FinishAt(activity, probability);
  return time ? narrator.times().Brief(*time) : "";
}

}  // namespace

Html DueDateTable(const Narrator& narrator) {
  constexpr size_t kFewestOpen = 8;
  constexpr size_t kMostOpen = 30;
  std::vector<Html> rows;
  size_t late = 0;
  for (const v1::ActivityForecast* activity : narrator.ActivitiesWithDueDates()) {
    late += narrator.IsLate(*activity) ? 1 : 0;
    rows.push_back(
        TableRow(NameLabel(narrator.FindActivity(activity->id())),
                 {narrator.times().Brief(narrator.FindActivity(activity->id()).due()),
                  FormatPercent(activity->due_probability()), FinishCell(narrator, *activity, 0.5),
                  FinishCell(narrator, *activity, narrator.confidence())},
                 narrator.IsLate(*activity)));
  }
  return Table({"Order or activity", "Due", "On time", "P50", "Can be promised"}, rows,
               std::clamp(late, kFewestOpen, kMostOpen));
}

Html MilestoneTable(const Narrator& narrator) {
  constexpr size_t kMostOpen = 20;
  constexpr size_t kOpenOfMany = 15;
  Forecasts milestones = narrator.activities();
  std::erase_if(milestones, [&](const v1::ActivityForecast* activity) {
    return !IsMilestone(*activity) || activity->finish().p90() <= narrator.origin() ||
           narrator.IsFinished(activity->id());
  });
  std::ranges::stable_sort(milestones, std::greater(), [](const v1::ActivityForecast* activity) {
    return std::pair(activity->criticality(), activity->nominal_finish());
  });
  // The most critical stay open to view, and each part is in order of time.
  const size_t open = milestones.size() <= kMostOpen ? milestones.size() : kOpenOfMany;
  const auto time = &v1::ActivityForecast::nominal_finish;
  std::ranges::stable_sort(milestones.begin(), milestones.begin() + open, {}, time);
  std::ranges::stable_sort(milestones.begin() + open, milestones.end(), {}, time);

  std::vector<std::string> headings = {"Milestone", "Date"};
  std::set<double> chances;
  if (!narrator.is_certain()) {
    headings.back() = "At mean durations";
    chances = {0.5, 0.8};
    if (std::ranges::none_of(chances,
                             [&](double p) { return IsSameChance(p, narrator.confidence()); })) {
      chances.insert(narrator.confidence());
    }
  }
  for (const double chance : chances) headings.push_back(absl::StrCat("P", 100 * chance));

  std::vector<Html> rows;
  for (const v1::ActivityForecast* milestone : milestones) {
    std::vector<std::string> cells = {narrator.times().Brief(milestone->nominal_finish())};
    for (const double chance : chances) cells.push_back(FinishCell(narrator, *milestone, chance));
    rows.push_back(TableRow(NameLabel(narrator.FindActivity(milestone->id())), cells));
  }
  return Table(headings, rows, open);
}

}  // namespace ballast::report
