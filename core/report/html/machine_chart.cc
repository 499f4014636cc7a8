#include "core/report/html/machine_chart.h"

#include <algorithm>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/html/page.h"
#include "core/report/html/plot.h"
#include "core/report/numbers.h"
#include "core/temporal/components.h"

namespace ballast::report {
namespace {

constexpr int kColours = 12;  // As many as report.css has.

// Colours activities by family or, if none has one, by job: the activities that links join.
class Palette {
 public:
  explicit Palette(const Narrator& narrator) {
    const auto& activities = narrator.problem().activities();
    for (const v1::Activity& activity : activities) {
      if (activity.family().empty()) continue;
      colours_[activity.id()] =
          families_.emplace(activity.family(), families_.size()).first->second;
    }
    if (!families_.empty()) return;
    std::vector<std::pair<int, int>> arcs = narrator.LinkEnds();
    for (size_t i = arcs.size(); i-- > 0;) arcs.emplace_back(arcs[i].second, arcs[i].first);
    const Components jobs = FindComponents(activities.size(), arcs);
    const auto is_most = [&](const auto& job) { return 2 * std::ssize(job) > activities.size(); };
    if (std::ranges::any_of(jobs.members, is_most)) return;  // It is one project, and has no jobs.
    for (int i = 0; i < activities.size(); ++i) colours_[activities[i].id()] = jobs.of[i];
  }

  // A CSS class with its dot, or nothing.
  std::string ClassOf(const std::string& id) const {
    const auto found = colours_.find(id);
    return found == colours_.end() ? "" : Class(found->second);
  }

  Html Legend() const {
    if (families_.empty() || families_.size() > kColours) {
      const char* key = families_.empty() ? "Work, coloured by job" : "Work, coloured by family";
      return LegendEntry("i.work", colours_.empty() ? "Work" : key);
    }
    Html legend;
    for (const auto& [name, colour] : families_)
      legend += LegendEntry("i.work" + Class(colour), name);
    return legend;
  }

 private:
  static std::string Class(int colour) { return absl::StrCat(".c", colour % kColours); }

  std::map<std::string, int> families_;
  std::unordered_map<std::string, int> colours_;  // By activity id.
};

class Machines {
 public:
  Machines(const Narrator& narrator, const Timeline& timeline, bool has_tips)
      : narrator_(narrator), timeline_(timeline), palette_(narrator), has_tips_(has_tips) {}

  Html Row(const v1::ResourceForecast& machine) {
    const Scale& scale = timeline_.scale();
    Html blocks = Absences(machine);
    for (const v1::ResourceForecast::Use& use : machine.sequence()) {
      if (use.release() < scale.low()) continue;
      const v1::ActivityForecast& activity = narrator_.FindForecast(use.activity());
      if (use.has_changeover()) {
        blocks += Element("i.changeover", {},
                          {scale.Across(use.changeover().start(), use.changeover().end())});
        has_changeovers_ = true;
      }
      if (use.release() > activity.nominal_finish()) {
        blocks += Element("i.hold" + palette_.ClassOf(activity.id()), {},
                          {scale.Across(activity.nominal_finish(), use.release())});
        has_holds_ = true;
      }
      blocks += Work(activity) + timeline_.Pauses(activity);
    }
    return Element("div.row",
                   Element("span.name", narrator_.ResourceName(machine.id())) +
                       timeline_.Track(blocks, {narrator_.FindResource(machine.id()).calendar()}) +
                       Element("span.figure", FormatPercent(machine.utilisation())));
  }

  // Explains what the rows so far have drawn.
  Html Legend() const {
    Html legend = palette_.Legend();
    if (has_changeovers_) legend += LegendEntry("i.changeover", "Changeover");
    if (has_holds_) legend += LegendEntry("i.hold", "Held after the work");
    if (has_late_work_) legend += LegendEntry("i.work.late", "Due date cannot be promised");
    return Element("ul.legend", legend + timeline_.Legend());
  }

 private:
  Html Absences(const v1::ResourceForecast& machine) const {
    const Scale& scale = timeline_.scale();
    Html marks;
    for (int k = 0; k < machine.capacity_size(); ++k) {
      const double end =
          k + 1 < machine.capacity_size() ? machine.capacity(k + 1).time() : scale.high();
      if (machine.capacity(k).units() == 0 && end > scale.low())
        marks += Element("i.off", {}, {scale.Across(machine.capacity(k).time(), end)});
    }
    return marks;
  }

  Html Work(const v1::ActivityForecast& activity) {
    constexpr double kLetterWidth = 0.8;  // Percent of the track, on a desktop.
    const Scale& scale = timeline_.scale();
    const std::string& id = activity.id();
    const double start = activity.nominal_start();
    const double finish = activity.nominal_finish();
    const bool is_late = narrator_.IsLate(activity);
    has_late_work_ = has_late_work_ || is_late;
    const std::string selector =
        absl::StrCat("i.work", narrator_.IsFinished(id) ? ".done" : palette_.ClassOf(id),
                     is_late ? ".late" : "");
    const bool fits = scale.Percent(finish) - scale.Percent(start) >= kLetterWidth * id.size();
    const Html label = fits ? id : "";
    if (!has_tips_) return Element(selector, label, {scale.Across(start, finish)});
    const std::string tip =
        absl::StrCat(narrator_.ActivityName(id), ": ", narrator_.times().Range(start, finish));
    return Element(selector, label, {scale.Across(start, finish), {"title", tip}});
  }

  const Narrator& narrator_;
  const Timeline& timeline_;
  const Palette palette_;
  const bool has_tips_;
  bool has_changeovers_ = false;
  bool has_holds_ = false;
  bool has_late_work_ = false;
};

}  // namespace

Html MachineChart(const Narrator& narrator, const Timeline& timeline) {
  constexpr size_t kOpenRows = 40;
  constexpr size_t kMostTips = 1000;  // Any more blocks are too thin to point at.
  size_t blocks = 0;
  const auto& resources = narrator.result().resources();
  for (const v1::ResourceForecast& resource : resources)
    blocks += resource.machine() ? resource.sequence_size() : 0;
  if (blocks == 0) return {};
  Machines machines(narrator, timeline, blocks <= kMostTips);
  Html first;
  Html others;
  size_t rows = 0;
  for (const v1::ResourceForecast& resource : resources) {
    if (resource.machine() && !resource.sequence().empty())
      (rows++ < kOpenRows ? first : others) += machines.Row(resource);
  }
  Html chart = machines.Legend() + timeline.Frame("div.machines", first, "Busy");
  if (others.empty()) return chart;
  return chart + Folded(absl::StrCat("Show ", rows - kOpenRows, " more"),
                        timeline.Frame("div.machines", others, "Busy"));
}

}  // namespace ballast::report
