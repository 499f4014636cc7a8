#include "core/report/html/timeline.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/report/html/plot.h"

namespace ballast::report {
namespace {

Scale ScheduleScale(const Narrator& narrator) {
  double start = narrator.origin();
  double end = narrator.result().robust_makespan();
  for (const v1::ActivityForecast* activity : narrator.activities()) {
    start = std::min(start, activity->nominal_start());
    end = std::max({end, activity->nominal_finish(), activity->finish().p90()});
  }
  // The past gets no more than a third of the width.
  if (end > narrator.origin())
    start = std::max(start, narrator.origin() - (end - narrator.origin()) / 2);
  // A distant deadline would squeeze the bars.
  const double deadline = narrator.problem().deadline();
  if (deadline - start < 1.25 * (end - start)) end = std::max(end, deadline);
  return Scale::OfTimes(narrator.times(), start, end, /*most_intervals=*/10);
}

}  // namespace

Timeline::Timeline(const Narrator& narrator)
    : narrator_(narrator), scale_(ScheduleScale(narrator)) {
  for (const auto& [id, calendar] : narrator.calendars()) AddShading(id, calendar);
}

void Timeline::AddShading(const std::string& id, const Calendar& calendar) {
  constexpr double kNarrowest = 0.5;  // Percent of the width: about three pixels.
  constexpr double kMostCycles = 5000;
  constexpr size_t kMostPatterns = 40;
  if (calendar.cycle() > 0 && scale_.high() - scale_.low() > kMostCycles * calendar.cycle()) return;
  std::string stops;
  for (const Interval& off : calendar.BreaksIn({std::max(0.0, scale_.low()), scale_.high()})) {
    const double from = scale_.Percent(off.start);
    const double to = scale_.Percent(off.end);
    if (to - from < kNarrowest) continue;
    absl::StrAppendFormat(&stops, "#0000 0 %.2f%%,var(--off) 0 %.2f%%,", from, to);
  }
  if (stops.empty()) return;
  const std::string pattern = absl::StrCat("linear-gradient(90deg,", stops, "#0000 0)");
  if (patterns_.size() == kMostPatterns && !patterns_.contains(pattern)) return;
  pattern_of_[id] = patterns_.emplace(pattern, patterns_.size()).first->second;
}

Html Timeline::Frame(const char* selector, const Html& rows, const char* figure) const {
  const v1::Problem& problem = narrator_.problem();
  Html guides;
  for (const Scale::Tick& tick : scale_.ticks()) {
    guides += Element("i.grid", {}, {scale_.At(tick.value)});
  }
  guides += Element("i.promise", {}, {scale_.At(narrator_.result().robust_makespan())});
  if (ShowsDeadline()) guides += Element("i.deadline", {}, {scale_.At(problem.deadline())});
  if (problem.has_now()) guides += Element("i.now", {}, {scale_.At(problem.now())});

  std::string patterns;
  for (const auto& [css, number] : patterns_) {
    absl::StrAppend(&patterns, "--off", number, ":", css, ";");
  }
  const Html head = Element("div.row.head", Element("span.name", scale_.title()) + scale_.Axis() +
                                                Element("span.figure", figure));
  return Element(selector, head + Element("div.rows", Element("div.guides", guides) + rows),
                 {{"style", patterns}});
}

Html Timeline::Track(const Html& content, const std::set<std::string>& calendars) const {
  std::set<std::string> layers;
  for (const std::string& id : calendars) {
    const auto found = pattern_of_.find(id);
    if (found != pattern_of_.end()) layers.insert(absl::StrCat("var(--off", found->second, ")"));
  }
  if (layers.empty()) return Element("div.track", content);
  return Element("div.track", content, {{"style", "background:" + absl::StrJoin(layers, ",")}});
}

Html Timeline::Pauses(const v1::ActivityForecast& activity) const {
  Html marks;
  for (const auto& pause : activity.nominal_pauses()) {
    marks += Element("i.pause", {}, {scale_.Across(pause.start(), pause.end())});
  }
  return marks;
}

Html Timeline::Legend() const {
  Html legend = LegendEntry("i.promise", "Promised finish");
  if (ShowsDeadline()) legend += LegendEntry("i.deadline", "Deadline");
  if (narrator_.problem().has_now()) legend += LegendEntry("i.now", "Now");
  if (!patterns_.empty()) legend += LegendEntry("i.off", "Time off");
  if (std::ranges::any_of(narrator_.activities(), &v1::ActivityForecast::nominal_pauses_size)) {
    legend += LegendEntry("i.pause", "Paused for lack of units");
  }
  return legend;
}

bool Timeline::ShowsDeadline() const {
  const v1::Problem& problem = narrator_.problem();
  return problem.has_deadline() && problem.deadline() >= scale_.low() &&
         problem.deadline() <= scale_.high();
}

}  // namespace ballast::report
