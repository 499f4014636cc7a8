#include "core/report/schedule_sheets.h"

#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/report/narrator.h"
#include "core/report/waits.h"

namespace ballast {
namespace report {
namespace {

using Cell = Sheet::Cell;

Cell TextCell(std::string text) { return {Cell::Type::kText, std::move(text)}; }
Cell NumberCell(const absl::AlphaNum& number) {
  return {Cell::Type::kNumber, absl::StrCat(number)};
}
Cell ChanceCell(double chance) { return {Cell::Type::kChance, absl::StrFormat("%.4f", chance)}; }

Sheet::Row Header(const char* names) {
  Sheet::Row row;
  for (const absl::string_view name : absl::StrSplit(names, ','))
    row.push_back({Cell::Type::kKeyword, absl::StrCat(name)});
  return row;
}

// The cells that both sheets have.
class ActivityCells {
 public:
  explicit ActivityCells(const Narrator& narrator) : narrator_(narrator) {
    const v1::Plan& plan = narrator.result().plan();
    for (const v1::StartRule& rule : plan.start_rules()) {
      if (rule.kind() == v1::StartRule::KIND_CHOSEN) continue;
      waits_until_[rule.activity()].push_back(DescribeWait(narrator, rule));
    }
    for (int i = 0; i < plan.priorities_size(); ++i) priorities_[plan.priorities(i)] = i + 1;
  }

  Cell Time(std::optional<double> time) const {
    if (!time) return {};
    const Times& times = narrator_.times();
    return {times.clock() ? Cell::Type::kDate : Cell::Type::kNumber, times.Cell(*time),
            times.Rounded(*time)};
  }

  Cell Finish(const v1::ActivityForecast& activity, double probability) const {
    return Time(narrator_.FinishAt(activity, probability));
  }

  Cell Due(const v1::ActivityForecast& activity) const {
    const v1::Activity& stated = narrator_.FindActivity(activity.id());
    return stated.has_due() ? Time(stated.due()) : Cell();
  }

  static Cell DueChance(const v1::ActivityForecast& activity) {
    return activity.has_due_probability() ? ChanceCell(activity.due_probability()) : Cell();
  }

  // "crew=2; pump=1".
  Cell Demands(const std::string& id) const {
    std::vector<std::string> demands;
    for (const auto& [resource, units] : narrator_.DemandsOf(id)) {
      demands.push_back(absl::StrCat(resource, "=", narrator_.Units(resource, units)));
    }
    return TextCell(absl::StrJoin(demands, "; "));
  }

  Cell WaitsUntil(const std::string& id) const {
    const auto found = waits_until_.find(id);
    return TextCell(found == waits_until_.end() ? "" : absl::StrJoin(found->second, "; "));
  }

  Cell Priority(const std::string& id) const {
    const auto found = priorities_.find(id);
    return found == priorities_.end() ? Cell() : NumberCell(found->second);
  }

 private:
  const Narrator& narrator_;
  std::unordered_map<std::string, std::vector<std::string>> waits_until_;
  std::unordered_map<std::string, int> priorities_;  // From 1.
};

void Schedule(const Narrator& narrator, const Sheet::RowSink& add) {
  std::unordered_map<std::string, std::vector<std::string>> waits_for;
  for (const v1::Edge& edge : narrator.result().plan().edges()) {
    waits_for[edge.successor()].push_back(edge.predecessor() + (edge.from_start() ? " SS" : ""));
  }
  std::set<std::string> labels;
  for (const v1::ActivityForecast* activity : narrator.activities()) {
    for (const auto& label : activity->labels()) labels.insert(label.first);
  }

  Sheet::Row header = Header(
      "id,name,nominal_start,nominal_finish,start_p10,start_p50,start_p90,finish_p10,"
      "finish_p50,finish_p90,criticality,lag_risk,due_probability,demands,added_predecessors,"
      "waits_until,finish_p80,promised_finish,due,mode,priority,wbs");
  for (const std::string& label : labels) header.push_back(TextCell("label:" + label));
  add(header);

  const ActivityCells cells(narrator);
  for (const v1::ActivityForecast* forecast : narrator.activities()) {
    const v1::ActivityForecast& activity = *forecast;
    const std::string& id = activity.id();
    Sheet::Row row = {TextCell(id),
                      TextCell(narrator.FindActivity(id).name()),
                      cells.Time(activity.nominal_start()),
                      cells.Time(activity.nominal_finish()),
                      cells.Time(activity.start().p10()),
                      cells.Time(activity.start().p50()),
                      cells.Time(activity.start().p90()),
                      cells.Time(activity.finish().p10()),
                      cells.Finish(activity, 0.5),
                      cells.Finish(activity, 0.9),
                      ChanceCell(activity.criticality()),
                      ChanceCell(activity.lag_risk()),
                      ActivityCells::DueChance(activity),
                      cells.Demands(id),
                      TextCell(absl::StrJoin(waits_for[id], "; ")),
                      cells.WaitsUntil(id),
                      cells.Finish(activity, 0.8),
                      cells.Finish(activity, narrator.confidence()),
                      cells.Due(activity),
                      TextCell(narrator.FindMode(id).id()),
                      cells.Priority(id),
                      TextCell(activity.wbs())};
    for (const std::string& label : labels) {
      const auto value = activity.labels().find(label);
      row.push_back(value == activity.labels().end() ? Cell() : TextCell(value->second));
    }
    add(row);
  }
}

void MachineList(const Narrator& narrator, const Sheet::RowSink& add) {
  add(Header(
      "resource,resource_name,position,id,name,mode,family,units,changeover,nominal_start,"
      "nominal_finish,nominal_release,promised_finish,due,due_probability,priority,waits_until"));
  const ActivityCells cells(narrator);
  for (const v1::ResourceForecast& resource : narrator.result().resources()) {
    if (narrator.FindResource(resource.id()).consumable()) continue;
    int position = 0;
    for (const v1::ResourceForecast::Use& use : resource.sequence()) {
      const v1::ActivityForecast& activity = narrator.FindForecast(use.activity());
      const v1::Activity& stated = narrator.FindActivity(activity.id());
      if (stated.has_actual_finish() && use.release() <= narrator.problem().now()) continue;
      add({TextCell(resource.id()), TextCell(resource.name()), NumberCell(++position),
           TextCell(activity.id()), TextCell(stated.name()),
           TextCell(narrator.FindMode(activity.id()).id()), TextCell(stated.family()),
           NumberCell(narrator.Units(resource.id(), use.units())),
           NumberCell(use.changeover().time()), cells.Time(activity.nominal_start()),
           cells.Time(activity.nominal_finish()), cells.Time(use.release()),
           cells.Finish(activity, narrator.confidence()), cells.Due(activity),
           ActivityCells::DueChance(activity), cells.Priority(activity.id()),
           cells.WaitsUntil(activity.id())});
    }
  }
}

}  // namespace
}  // namespace report

Sheet ScheduleSheet(const v1::Problem& problem, const v1::Result& result) {
  return {"Schedule", [&](const Sheet::RowSink& add) {
            report::Schedule(report::Narrator(problem, result), add);
          }};
}

Sheet MachineListSheet(const v1::Problem& problem, const v1::Result& result) {
  return {"Machine list", [&](const Sheet::RowSink& add) {
            report::MachineList(report::Narrator(problem, result), add);
          }};
}

}  // namespace ballast
