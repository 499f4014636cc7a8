#include "core/report/html/gantt.h"

#include <algorithm>
#include <string>
#include <unordered_map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/report/html/outline.h"
#include "core/report/html/page.h"
#include "core/report/html/plot.h"
#include "core/report/numbers.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

constexpr double kCritical = 0.5;
constexpr double kNotableLagRisk = 0.005;

// Unfinished work with lags at risk, then that which holds the most of the critical path.
Forecasts ActivitiesToWatch(const Narrator& narrator) {
  constexpr size_t kMostToWatch = 25;
  const auto concern = [&](const v1::ActivityForecast* activity) {
    const double start = std::max(activity->nominal_start(), narrator.origin());
    return std::pair(activity->lag_risk() >= kNotableLagRisk ? activity->lag_risk() : 0,
                     activity->criticality() * (activity->nominal_finish() - start));
  };
  Forecasts activities = narrator.activities();
  std::erase_if(activities, [&](const v1::ActivityForecast* activity) {
    return narrator.IsFinished(activity->id()) || concern(activity) <= std::pair(0.0, 0.0);
  });
  std::ranges::stable_sort(activities, std::greater(), concern);
  activities.resize(std::min(activities.size(), kMostToWatch));
  SortByStart(activities);
  return activities;
}

// What a row draws, for one activity or for all under a heading.
struct Extent {
  Interval nominal;
  Interval likely;  // From the early start to the late finish.
  double criticality;
  bool is_finished;
  bool has_lag_at_risk;

  void Include(const Extent& other) {
    nominal = {std::min(nominal.start, other.nominal.start),
               std::max(nominal.end, other.nominal.end)};
    likely = {std::min(likely.start, other.likely.start), std::max(likely.end, other.likely.end)};
    criticality = std::max(criticality, other.criticality);
    is_finished = is_finished && other.is_finished;
    has_lag_at_risk = has_lag_at_risk || other.has_lag_at_risk;
  }
};

class Gantt {
 public:
  Gantt(const Narrator& narrator, const Timeline& timeline)
      : narrator_(narrator),
        timeline_(timeline),
        scale_(timeline.scale()),
        is_large_(narrator.activities().size() > kMostRows) {
    for (const v1::LagAtRisk& lag : narrator.result().lag_risk().lags()) {
      if (lag.probability() >= kNotableLagRisk) MarkLag(lag);
    }
  }

  Html Legend() const {
    Html legend = LegendEntry("i.bar", "At mean durations") +
                  LegendEntry("i.bar.critical", "Critical in most executions");
    if (narrator_.problem().has_now()) legend += LegendEntry("i.bar.done", "Finished");
    if (!narrator_.is_certain()) {
      legend += LegendEntry("i.band", "Early start (P10) to late finish (P90)");
    }
    if (!lag_marks_.empty()) legend += LegendEntry("i.lag", "Lag at risk");
    return Element("ul.legend", legend + timeline_.Legend());
  }

  Html Chart(const Branch& root) const {
    return timeline_.Frame("div.gantt", RowsUnder(root, /*depth=*/0), "Critical");
  }

 private:
  double NominalTime(const std::string& id, bool start) const {
    const v1::ActivityForecast& forecast = narrator_.FindForecast(id);
    return start ? forecast.nominal_start() : forecast.nominal_finish();
  }

  // Draws the time that the lag limits on the row of the activity that would come too late.
  void MarkLag(const v1::LagAtRisk& risk) {
    const v1::LagReference& lag = risk.lag();
    std::string late = lag.activity();
    double from = 0;
    double to = 0;
    if (lag.has_link()) {
      const v1::Link& link = narrator_.FindLink(lag.link().index());
      late = lag.kind() == v1::LagReference::KIND_MAX_LAG ? link.successor() : link.predecessor();
      from = NominalTime(link.predecessor(), LeavesStart(link));
      to = NominalTime(link.successor(), EntersStart(link));
    } else if (lag.kind() == v1::LagReference::KIND_AVAILABILITY) {
      from = to = NominalTime(late, /*start=*/false);
    } else {
      const bool start = lag.kind() == v1::LagReference::KIND_LATEST_START;
      const v1::Activity& activity = narrator_.FindActivity(late);
      from = NominalTime(late, start);
      to = start ? activity.latest_start() : activity.latest_finish();
    }
    const std::string tip =
        absl::StrCat(risk.description(), ": missed in ", FormatPercent(risk.probability()));
    lag_marks_[late] += Element("i.lag", {}, {scale_.Across(from, to), {"title", tip}});
  }

  Extent ExtentOf(const v1::ActivityForecast& activity) const {
    return {.nominal = {activity.nominal_start(), activity.nominal_finish()},
            .likely = {activity.start().p10(), activity.finish().p90()},
            .criticality = activity.criticality(),
            .is_finished = narrator_.IsFinished(activity.id()),
            .has_lag_at_risk = lag_marks_.contains(activity.id())};
  }

  // Its own activities and its branches, together in order of start.
  Html RowsUnder(const Branch& branch, int depth) const {
    std::vector<std::pair<double, Html>> rows;
    rows.reserve(branch.row_count());
    for (const v1::ActivityForecast* activity : branch.activities) {
      rows.emplace_back(activity->nominal_start(), ActivityRow(*activity));
    }
    for (const Branch& inner : branch.branches) {
      rows.emplace_back(inner.all.front()->nominal_start(), BranchRows(inner, depth + 1));
    }
    std::ranges::stable_sort(rows, {}, &std::pair<double, Html>::first);
    Html all;
    for (const auto& row : rows) all += row.second;
    return all;
  }

  Html BranchRows(const Branch& branch, int depth) const {
    Extent extent = ExtentOf(*branch.all.front());
    for (const v1::ActivityForecast* activity : branch.all) extent.Include(ExtentOf(*activity));
    const Html name =
        Html(branch.name) + " " + Element("b", absl::StrCat("(", branch.all.size(), ")"));
    const Html content = Element(RowSelector("summary", extent),
                                 Cells(name, timeline_.Track(Bars(extent), {}), extent)) +
                         RowsUnder(branch, depth);
    const Attribute indent{"style", absl::StrCat("--depth:", depth)};
    return branch.is_open ? Element("details", content, {indent, {"open", ""}})
                          : Element("details", content, {indent});
  }

  Html ActivityRow(const v1::ActivityForecast& activity) const {
    const v1::Activity& stated = narrator_.FindActivity(activity.id());
    Html name = NameLabel(stated);
    if (const std::string& mode = narrator_.FindMode(activity.id()).id(); !mode.empty()) {
      name += Html(" ") + Element("b", narrator_.InMode(activity.id(), mode));
    }
    const Extent extent = ExtentOf(activity);
    Html bars = Bars(extent) + timeline_.Pauses(activity);
    if (extent.has_lag_at_risk) bars += lag_marks_.at(activity.id());
    const Html cells =
        Cells(name, timeline_.Track(bars, narrator_.CalendarsOf(activity.id())), extent);
    if (is_large_) return Element(RowSelector("div", extent), cells);

    const Times& times = narrator_.times();
    const std::string tip = absl::StrCat(
        times.Range(extent.nominal.start, extent.nominal.end), " at mean durations; finishes from ",
        times.Brief(activity.finish().p10()), " to ",
        times.Brief(narrator_.FinishAt(activity, 0.9).value_or(0)), " in 8 executions out of 10");
    return Element(RowSelector("div", extent), cells, {{"title", tip}});
  }

  static std::string RowSelector(const char* tag, const Extent& extent) {
    return absl::StrCat(tag, ".row", extent.has_lag_at_risk ? ".at-risk" : "");
  }

  static Html Cells(const Html& name, const Html& track, const Extent& extent) {
    const std::string figure = absl::StrFormat("%.0f%%", 100 * extent.criticality);
    return Element("span.name", name) + track +
           (extent.is_finished ? Html() : Element("span.figure", figure));
  }

  Html Bars(const Extent& extent) const {
    const auto [start, finish] = extent.nominal;
    std::string bar = start == finish ? "i.bar.milestone" : "i.bar";
    if (extent.is_finished) {
      bar += ".done";
    } else if (extent.criticality >= kCritical) {
      bar += ".critical";
    }
    Html bars;
    if (!extent.is_finished && !narrator_.is_certain()) {
      bars = Element("i.band", {}, {scale_.Across(extent.likely.start, extent.likely.end)});
    }
    if (finish >= scale_.low()) bars += Element(bar, {}, {scale_.Across(start, finish)});
    // Neither a date nor a short bar's time can be read from the axis.
    return is_large_ || narrator_.times().clock() ? bars + TimesBeside(extent) : bars;
  }

  Html TimesBeside(const Extent& extent) const {
    constexpr double kRoom = 28;  // Percent of the width.
    const std::string text = narrator_.times().Range(extent.nominal.start, extent.nominal.end);
    const double left = std::min(extent.nominal.start, extent.likely.start);
    const double right = std::max(extent.nominal.end, extent.likely.end);
    if (scale_.Percent(right) <= 100 - kRoom) return Element("small", text, {scale_.At(right)});
    if (scale_.Percent(left) >= kRoom) return Element("small.flipped", text, {scale_.At(left)});
    return Element("small.over", text, {scale_.At((left + right) / 2)});
  }

  const Narrator& narrator_;
  const Timeline& timeline_;
  const Scale& scale_;
  const bool is_large_;
  std::unordered_map<std::string, Html> lag_marks_;  // By activity id.
};

}  // namespace

Html GanttChart(const Narrator& narrator, const Timeline& timeline) {
  if (narrator.activities().empty()) return {};
  const Gantt gantt(narrator, timeline);
  Html charts = gantt.Legend() + gantt.Chart(OutlineOf(narrator));
  if (narrator.activities().size() <= kMostRows) return charts;
  const Branch to_watch{.activities = ActivitiesToWatch(narrator)};
  if (to_watch.activities.empty()) return charts;
  return charts + Element("h3", "Activities to watch") + gantt.Chart(to_watch);
}

}  // namespace ballast::report
