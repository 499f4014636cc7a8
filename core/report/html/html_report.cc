#include "core/report/html/html_report.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/html/charts.h"
#include "core/report/html/date_tables.h"
#include "core/report/html/gantt.h"
#include "core/report/html/machine_chart.h"
#include "core/report/html/page.h"
#include "core/report/html/resource_charts.h"
#include "core/report/levelling.h"
#include "core/report/verdict.h"
#include "core/report/waits.h"

namespace ballast {
namespace report {
namespace {

Html ConflictSections(const Narrator& narrator) {
  const v1::Conflict& conflict = narrator.result().conflict();
  std::vector<Html> remedies;
  for (const v1::Remedy& remedy : conflict.remedies()) remedies.emplace_back(remedy.description());
  return Section("section.wide", "The conflict", "", Element("p", conflict.description())) +
         Section("section.wide", "Remedies",
                 "Any one of these removes this conflict. The project may hold others.",
                 ItemList("ul", remedies));
}

Html DateSections(const Narrator& narrator) {
  const std::string unit = narrator.times().ElapsedUnit();
  const std::string in_unit =
      narrator.times().clock() || unit.empty() ? "" : " Times are in " + unit + ".";
  return Section("section.wide", "Due dates",
                 "The least likely to be met come first. A date that can be promised is kept with "
                 "the same chance as the finish." +
                     in_unit,
                 DueDateTable(narrator)) +
         Section(
             "section.wide", "Milestones",
             (narrator.is_certain() ? "" : "P80 is the date that is kept in 80% of executions.") +
                 in_unit,
             MilestoneTable(narrator)) +
         Section("section", "Finish date", "The chance of having finished by each time.",
                 FinishCurve(narrator)) +
         Section("section", "What drives the date",
                 absl::StrCat("The time saved", unit.empty() ? "" : ", in " + unit + ",",
                              " if one uncertainty were removed."),
                 TornadoChart(narrator));
}

Html ScheduleSections(const Narrator& narrator) {
  const Timeline timeline(narrator);
  const auto& resources = narrator.result().resources();
  const std::string nominal =
      narrator.dispatches() ? "As dispatched at mean durations; with others the order differs."
                            : "At mean durations.";
  const Html gantt =
      Section("section.wide", "Schedule",
              "An activity is critical when lengthening it would lengthen the project.",
              GanttChart(narrator, timeline));
  const Html machines = Section("section.wide", "Machines",
                                nominal + " A machine is any resource that has a single unit.",
                                MachineChart(narrator, timeline));
  const bool capacities_vary = std::ranges::any_of(resources, &v1::ResourceForecast::capacity_size);
  // A shop is read by machine, and a project by activity.
  const bool is_shop =
      narrator.chooses() || std::ranges::none_of(resources, &v1::ResourceForecast::load_size);
  return (is_shop ? machines + gantt : gantt + machines) +
         Section("section.wide", "Resource use",
                 nominal + " The top of each chart is the resource's capacity" +
                     (capacities_vary ? ", or a line shows how that varies." : "."),
                 PoolCharts(narrator, timeline)) +
         Section("section", "Consumables", "What the whole plan uses up.",
                 ConsumableChart(narrator));
}

// In the order in which their activities start.
Html RuleList(const Narrator& narrator, std::vector<const v1::StartRule*> rules) {
  std::ranges::stable_sort(rules, {}, [&](const v1::StartRule* rule) {
    return narrator.FindForecast(rule->activity()).nominal_start();
  });
  std::vector<Html> items;
  items.reserve(rules.size());
  for (const v1::StartRule* rule : rules) {
    items.push_back(Element("strong", narrator.ActivityName(rule->activity())) +
                    absl::StrCat(" waits until ", DescribeWithReason(narrator, *rule), "."));
  }
  return ItemList("ul", items);
}

Html PriorityList(const Narrator& narrator) {
  std::vector<Html> items;
  for (const std::string& id : narrator.result().plan().priorities()) {
    const v1::Activity& activity = narrator.FindActivity(id);
    if (activity.has_actual_start() || narrator.DemandsOf(id).empty()) continue;
    items.push_back(NameLabel(activity));
  }
  return ItemList("ol", items);
}

Html RuleSections(const Narrator& narrator, const AddedRules& added) {
  return Section("section.rules", "Priorities",
                 "The work that needs resources, the most urgent first.", PriorityList(narrator)) +
         Section("section.rules", "The order of work",
                 narrator.dispatches()
                     ? "These hold whatever the priorities say."
                     : "With the links, these keep every resource within its capacity.",
                 RuleList(narrator, added.for_resources)) +
         Section("section.rules", HoldBackTitle(narrator),
                 narrator.dispatches() ? "The promises hold only if these are followed too."
                                       : "The lag risk holds only if these are followed too.",
                 RuleList(narrator, added.hold_backs)) +
         Section("section", "Lags at risk", "The chance that each limit is missed.",
                 LagChart(narrator));
}

Html RunSections(const Narrator& narrator, const AddedRules& added) {
  std::vector<Html> warnings;
  for (const Fact& warning : WarningFacts(narrator.result(), /*with_those_of_file=*/true))
    warnings.emplace_back(warning.text);
  return Section("section.wide.warnings", "Warnings", "", ItemList("ul", warnings)) +
         Section("section", "About this run", "", FactList("dl.parts", RunFacts(narrator, added))) +
         Section("section", "The search", "", SearchChart(narrator));
}

std::string Report(const Narrator& narrator) {
  const v1::Problem& problem = narrator.problem();
  const AddedRules added = FindAddedRules(narrator);
  PageHead head{.title = problem.name().empty() ? "Project plan" : problem.name(),
                .subtitle = DescribeSize(problem),
                .answer = Answer(narrator),
                .is_bad_news = !narrator.has_plan(),
                .facts = PlanFacts(narrator, added)};
  if (const std::string other = FinishWithoutLimits(narrator); !other.empty())
    head.answer += " " + other;
  if (const std::optional<Fact> due = DueDateFact(narrator))
    head.facts.insert(head.facts.begin(), *due);

  Html sections;
  if (narrator.result().has_conflict()) sections = ConflictSections(narrator);
  if (narrator.has_plan()) {
    sections = DateSections(narrator) + ScheduleSections(narrator) + RuleSections(narrator, added);
  }
  return Page(head, sections + Element("div.back", RunSections(narrator, added)));
}

}  // namespace
}  // namespace report

std::string HtmlReport(const v1::Problem& problem, const v1::Result& result) {
  return report::Report(report::Narrator(problem, result));
}

}  // namespace ballast
