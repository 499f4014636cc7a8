#include "client/text/text_summary.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "client/text/flags.h"
#include "client/text/text_page.h"
#include "core/report/levelling.h"
#include "core/report/narrator.h"
#include "core/report/numbers.h"
#include "core/report/verdict.h"
#include "core/report/waits.h"

namespace ballast {
namespace report {
namespace {

using Rows = std::vector<TextPage::Row>;

void AddDueDates(TextPage& page, const Narrator& narrator) {
  constexpr size_t kMostLate = 15;
  const std::optional<Fact> fact = DueDateFact(narrator);
  if (!fact) return;
  page.AddParagraph(WithFlags(fact->text, fact->cures));
  Rows rows;
  for (const v1::ActivityForecast* activity : narrator.ActivitiesWithDueDates()) {
    if (fact->alarming && !narrator.IsLate(*activity)) break;
    const Times& times = narrator.times();
    std::string text = absl::StrCat(narrator.ActivityName(activity->id()), ": due ",
                                    times.By(narrator.FindActivity(activity->id()).due()));
    if (const auto promise = narrator.FinishAt(*activity, narrator.confidence())) {
      absl::StrAppend(&text, ", can be promised ", times.By(*promise));
    }
    rows.push_back({FormatPercent(activity->due_probability()), text});
  }
  if (fact->alarming)
    return page.AddList("Late, with the chance of being on time", rows, kMostLate);
  page.AddList("Chance of meeting due dates", rows);
}

void AddRisks(TextPage& page, const Narrator& narrator) {
  Rows lags;
  for (const v1::LagAtRisk& lag : narrator.result().lag_risk().lags()) {
    lags.push_back({FormatPercent(lag.probability()), lag.description()});
  }
  page.AddList("Lags most likely to be missed", lags);

  Rows drivers;
  for (const v1::Driver* driver : narrator.NotableDrivers()) {
    drivers.push_back({narrator.times().Elapsed(driver->time_saved()), narrator.Describe(*driver)});
  }
  page.AddList("Time saved if an uncertainty were removed", drivers);
}

void AddHoldBacks(TextPage& page, const Narrator& narrator, const AddedRules& added) {
  Rows rules;
  for (const v1::StartRule* rule : added.hold_backs) {
    rules.push_back({"-", absl::StrCat(narrator.ActivityName(rule->activity()), " waits until ",
                                       DescribeWait(narrator, *rule), ".")});
  }
  page.AddList(HoldBackTitle(narrator), rules);
}

void AddConflict(TextPage& page, const Narrator& narrator) {
  const v1::Conflict& conflict = narrator.result().conflict();
  page.AddParagraph(conflict.description());
  Rows remedies;
  for (const v1::Remedy& remedy : conflict.remedies()) {
    remedies.push_back({"-", remedy.description()});
  }
  page.AddList("Any one of these removes this conflict; the project may hold others", remedies,
               remedies.size());
}

std::string Summarise(const Narrator& narrator) {
  const v1::Problem& problem = narrator.problem();
  const AddedRules added = FindAddedRules(narrator);
  TextPage page;
  page.AddParagraph(
      absl::StrCat(problem.name(), problem.name().empty() ? "" : ": ", DescribeSize(problem)));
  page.AddParagraph(Answer(narrator));
  if (const std::string other = FinishWithoutLimits(narrator); !other.empty())
    page.AddParagraph(other);
  AddDueDates(page, narrator);

  Rows warnings;
  for (const Fact& warning : WarningFacts(narrator.result(), /*with_those_of_file=*/false)) {
    warnings.push_back({"-", WithFlags(warning.text, warning.cures)});
  }
  page.AddList("Warnings", warnings, warnings.size());
  if (narrator.result().has_conflict()) AddConflict(page, narrator);

  std::vector<Fact> facts = PlanFacts(narrator, added);
  for (Fact& fact : RunFacts(narrator, added)) facts.push_back(std::move(fact));
  page.AddFacts(facts);
  AddRisks(page, narrator);
  AddHoldBacks(page, narrator, added);
  return page.text();
}

}  // namespace
}  // namespace report

std::string TextSummary(const v1::Problem& problem, const v1::Result& result) {
  return report::Summarise(report::Narrator(problem, result));
}

}  // namespace ballast
