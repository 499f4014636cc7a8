#include "client/report/html/machine_chart.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/report/html/page.h"
#include "client/report/html/plot.h"
#include "client/report/numbers.h"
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

  Html Row(const ResourceUse& use) {
    const Scale& scale = timeline_.scale();
    Html blocks = Absences(*use.resource);
    for (size_t i = 0; i < use.claims.size(); ++i) {
      const Claim& claim = use.claims[i];
      if (claim.release.time < scale.low()) continue;
      if (claim.changeover > 0) {
        const double from =
            std::max(use.ReleaseBefore(i).time, claim.activity->nominal_changeover_start());
        const double to = narrator_.After(from, claim.changeover, use.resource->calendar());
        blocks += Element("i.changeover", {}, {scale.Across(from, to)});
        has_changeovers_ = true;
      }
      if (claim.release.time > claim.activity->nominal_finish()) {
        blocks += Element("i.hold" + palette_.ClassOf(claim.activity->id()), {},
                          {scale.Across(claim.activity->nominal_finish(), claim.release.time)});
        has_holds_ = true;
      }
      blocks += Work(*claim.activity) + timeline_.Pauses(*claim.activity);
    }
    return Element("div.row", Element("span.name", narrator_.ResourceName(use.resource->id())) +
                                  timeline_.Track(blocks, {use.resource->calendar()}) +
                                  Element("span.figure", FormatPercent(BusyShare(narrator_, use))));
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
  Html Absences(const v1::Resource& machine) const {
    const Scale& scale = timeline_.scale();
    Html marks;
    std::optional<double> since;
    for (const auto& [time, units] : CapacityOf(narrator_, machine, {scale.low(), scale.high()})) {
      if (since) marks += Element("i.off", {}, {scale.Across(*since, time)});
      since = units == 0 ? std::optional(time) : std::nullopt;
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

Html MachineChart(const Narrator& narrator, const Timeline& timeline,
                  std::span<const ResourceUse> uses) {
  constexpr size_t kOpenRows = 40;
  constexpr size_t kMostTips = 1000;  // Any more blocks are too thin to point at.
  size_t blocks = 0;
  for (const ResourceUse& use : uses) blocks += use.is_machine() ? use.claims.size() : 0;
  if (blocks == 0) return {};
  Machines machines(narrator, timeline, blocks <= kMostTips);
  Html first;
  Html others;
  size_t rows = 0;
  for (const ResourceUse& use : uses) {
    if (use.is_machine()) (rows++ < kOpenRows ? first : others) += machines.Row(use);
  }
  Html chart = machines.Legend() + timeline.Frame("div.machines", first, "Busy");
  if (others.empty()) return chart;
  return chart + Folded(absl::StrCat("Show ", rows - kOpenRows, " more"),
                        timeline.Frame("div.machines", others, "Busy"));
}

}  // namespace ballast::report
