#include "core/report/verdict.h"

#include <algorithm>
#include <iterator>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/report/compare/comparison_report.h"
#include "core/report/levelling.h"
#include "core/report/numbers.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

using absl::StrCat;

Fact Deadline(const Narrator& narrator) {
  const double chance = narrator.result().makespan().deadline_probability();
  return {"Deadline",
          StrCat("The chance of finishing ", narrator.times().By(narrator.problem().deadline()),
                 " is ", FormatPercent(chance), "."),
          chance < narrator.confidence()};
}

Fact Spread(const Narrator& narrator) {
  if (narrator.is_certain()) {
    return {"Finish",
            "Every duration is taken as exact. To see the risk, give ranges.",
            /*alarming=*/false,
            {{"estimates"}, {"coefficient_of_variation"}}};
  }
  const Times& times = narrator.times();
  std::string text =
      StrCat(times.Point(narrator.result().nominal_makespan()), " if every duration is its mean");
  for (const double probability : {0.5, 0.8}) {
    const std::optional<double> time = FinishAt(narrator.result().makespan(), probability);
    // The answer has given that date already, with its margin for sampling.
    if (!time || IsSameChance(probability, narrator.confidence())) continue;
    absl::StrAppend(&text, "; ", FormatPercent(probability), " ", times.By(*time));
  }
  return {"Finish", text + "."};
}

bool IsLagRiskNotable(const v1::Result& result) {
  return result.lag_risk().estimate() > 0 || !result.lag_risk().target_met();
}

Fact LagRisk(const v1::Result& result) {
  const v1::LagRisk& risk = result.lag_risk();
  if (risk.upper() == 0) return {"Lag risk", "None: no lag or hard date can be missed."};
  std::string text =
      StrCat("The target of ", FormatExactPercent(result.options().lag_risk()),
             risk.target_met() ? " is met" : " is NOT met", ": a lag or hard date is missed in ",
             FormatPercent(risk.estimate()), " of executions (at most ",
             FormatPercent(std::max(risk.upper(), 1e-4)), ").");
  if (risk.estimate() > 0) {
    absl::StrAppend(&text, " The chance of the finish above with none missed is ",
                    FormatPercent(result.makespan().success_probability()), ".");
  }
  return {"Lag risk", text, !risk.target_met()};
}

Fact Foresight(int links) {
  return {"Leads",
          StrCat("Work is held back for ",
                 FormatCount(links, "lead or link into a finish", "leads or links into a finish"),
                 ", which this plan treats as able to be missed. If people see the event coming "
                 "and pace the work, as planning tools assume, have them foreseen."),
          /*alarming=*/false,
          {{"foresee", "", "true"}}};
}

int ModeChoices(const Narrator& narrator) {
  return static_cast<int>(
      std::ranges::count_if(narrator.problem().activities(), [](const v1::Activity& activity) {
        return activity.modes_size() > 1 && !activity.has_actual_start();
      }));
}

// Whether any other plan could differ from this one in more than how long it holds work back.
bool HasChoices(const Narrator& narrator, const AddedRules& added) {
  return narrator.dispatches() || !added.for_resources.empty() || ModeChoices(narrator) > 0 ||
         !narrator.result().plan().turns().empty();
}

bool MinimisesTardiness(const v1::Result& result) {
  return result.options().objective() == v1::OBJECTIVE_TARDINESS && result.expected_tardiness() > 0;
}

Fact PlainRule(const Narrator& narrator) {
  const v1::Result& result = narrator.result();
  const v1::PlainRule& rule = result.plain_rule();
  const Times& times = narrator.times();
  std::string text = StrCat("The best plain rule, ", rule.name(), ", would ");
  if (result.options().objective() == v1::OBJECTIVE_TARDINESS && rule.has_expected_tardiness()) {
    absl::StrAppend(&text, "give a tardiness of about ", times.Elapsed(rule.expected_tardiness()),
                    ", against this plan's ", times.Elapsed(result.expected_tardiness()));
  } else {
    absl::StrAppend(&text, "finish ", times.By(rule.robust_makespan()));
  }
  if (rule.lag_risk() > 0) {
    absl::StrAppend(
        &text, ", and miss a lag or hard date",
        narrator.is_certain() ? "" : " in " + FormatPercent(rule.lag_risk()) + " of executions");
  }
  return {"Plain rule", text + "."};
}

std::string Quality(const Narrator& narrator, const AddedRules& added) {
  const v1::Result& result = narrator.result();
  const bool has_choices = HasChoices(narrator, added);
  if (!has_choices && added.hold_backs.empty()) {
    return "There was nothing to choose: each activity starts as soon as its links allow.";
  }
  if (MinimisesTardiness(result)) {
    return "The aim was the least tardiness, for which no bound is known. Less may be possible.";
  }
  if (result.lower_bound() <= 0) return "";
  const double gap = result.robust_makespan() - result.lower_bound();
  if (gap <= 1e-4 * narrator.span()) return "No plan can promise an earlier finish.";
  if (result.search().stop_reason() == v1::STOP_REASON_PROVEN) {
    return "No plan finishes earlier by more than the margin of sampling.";
  }
  const Times& times = narrator.times();
  const std::string bound =
      StrCat("No plan can promise ", times.clock() ? "a finish before " : "less than ",
             times.Point(result.lower_bound()));
  if (!has_choices) {
    return bound + ". There was no order of work to choose, only how long to hold work back.";
  }
  // A share would be unclear where the promise is not a length of time.
  const bool is_length = !times.clock() && narrator.origin() == 0;
  return StrCat(bound, ", so at most ",
                is_length ? FormatPercent(gap / narrator.span()) : times.Elapsed(gap),
                " is left to gain.");
}

std::string WhyItStopped(const v1::Result& result) {
  switch (result.search().stop_reason()) {
    case v1::STOP_REASON_TIME_LIMIT:
      return "Stopped at the time limit";
    case v1::STOP_REASON_ITERATION_LIMIT:
      return "Stopped at the iteration limit";
    case v1::STOP_REASON_STALLED:
      return "Stopped when it ceased to improve";
    case v1::STOP_REASON_CANCELLED:
      return "Cancelled";
    case v1::STOP_REASON_PROVEN:
      return MinimisesTardiness(result) ? "Stopped" : "Stopped with nothing left to gain";
    default:
      return "Stopped";
  }
}

Fact Search(const v1::Result& result) {
  const v1::SearchSummary& search = result.search();
  const int threads = result.options().threads();
  return {"Search",
          absl::StrFormat("%s, after %.2f s and %s (seed %d%s).", WhyItStopped(result),
                          InSeconds(search.elapsed()),
                          FormatCount(search.iteration_count(), "iteration", "iterations"),
                          result.options().seed(),
                          threads > 1 ? StrCat(", ", threads, " threads") : "")};
}

std::string ProofName(v1::Bound bound) {
  switch (bound) {
    case v1::BOUND_SLA:
      return "SLA";
    case v1::BOUND_GNLA:
      return "GNLA";
    case v1::BOUND_CHERNOFF:
      return "Chernoff";
    case v1::BOUND_ANY_CORRELATION:
      return "any-correlation";
    default:
      return "";
  }
}

}  // namespace

std::string Answer(const Narrator& narrator) {
  const v1::Result& result = narrator.result();
  const std::string chance = FormatExactPercent(narrator.confidence());
  switch (result.outcome()) {
    case v1::OUTCOME_PLAN_FOUND:
      return StrCat(
          "This plan finishes ", narrator.times().By(result.robust_makespan()),
          narrator.is_certain() ? "" : " with a chance of at least " + chance,
          result.lag_risk().target_met() ? "." : ", but its lag risk is above the target.");
    case v1::OUTCOME_INFEASIBLE:
      return "No schedule can meet all of this project's limits.";
    case v1::OUTCOME_PLAN_REJECTED:
      return "The plan that was given cannot be used.";
    default:
      return "No plan was found, nor a proof that none exists. A longer search may find one.";
  }
}

std::optional<Fact> DueDateFact(const Narrator& narrator) {
  const Forecasts due = narrator.ActivitiesWithDueDates();
  if (due.empty()) return std::nullopt;
  const auto late =
      std::ranges::count_if(due, [&](const auto* activity) { return narrator.IsLate(*activity); });
  const std::string chance = FormatExactPercent(narrator.confidence());
  std::string text;
  if (late == 0) {
    text = StrCat("Every due date is met",
                  narrator.is_certain() ? "" : " with a chance of at least " + chance, ".");
  } else {
    text = StrCat(late, " of ", FormatCount(std::ssize(due), "due date", "due dates"),
                  narrator.is_certain() ? " will be missed."
                                        : StrCat(" cannot be promised at ", chance, "."));
  }
  const v1::Result& result = narrator.result();
  if (result.expected_tardiness() > 0) {
    const bool is_weighted =
        std::ranges::any_of(narrator.problem().activities(), &v1::Activity::has_weight);
    absl::StrAppend(&text, " The expected tardiness is ",
                    narrator.times().Elapsed(result.expected_tardiness()), " in all",
                    is_weighted ? ", counting weights." : ".");
  }
  Fact fact{"Due dates", text, late > 0};
  if (late > 0 && result.has_search() && result.options().objective() != v1::OBJECTIVE_TARDINESS &&
      !narrator.problem().resources().empty()) {
    fact.text += " A plan can minimise lateness instead of the finish.";
    fact.cures = {{"objective", "", "OBJECTIVE_TARDINESS"}};
  }
  return fact;
}

std::vector<Fact> ForecastFacts(const Narrator& narrator) {
  const v1::Result& result = narrator.result();
  std::vector<Fact> facts;
  if (result.makespan().has_deadline_probability()) facts.push_back(Deadline(narrator));
  facts.push_back(Spread(narrator));
  if (IsLagRiskNotable(result)) facts.push_back(LagRisk(result));
  return facts;
}

std::vector<Fact> PlanFacts(const Narrator& narrator, const AddedRules& added) {
  std::vector<Fact> facts;
  for (const v1::Finding& finding : narrator.result().findings()) {
    if (finding.code() == v1::Finding::CODE_DATE_CHECK)
      facts.push_back({"Check", finding.description()});
  }
  if (!narrator.has_plan()) return facts;
  std::ranges::move(ForecastFacts(narrator), std::inserter(facts, facts.begin()));
  if (narrator.result().has_changes())
    std::ranges::move(ChangeFacts(narrator.result().changes()), std::back_inserter(facts));
  if (narrator.result().has_levelling()) facts.push_back(LevellingFact(narrator));
  if (const int links = CountUnforeseenLinks(narrator, added); links > 0) {
    facts.push_back(Foresight(links));
  }
  if (narrator.result().has_plain_rule()) facts.push_back(PlainRule(narrator));
  if (narrator.chooses()) {
    facts.push_back({"Dispatch",
                     "This plan chooses as work goes on. Whenever a machine comes free, it picks "
                     "the next activity by urgency and changeover. Machines and sequences change "
                     "as durations stray, so ask the plan what to start."});
  } else if (narrator.dispatches()) {
    facts.push_back({"Dispatch",
                     "This plan is a list of priorities. Whenever units come free, start the most "
                     "urgent activity that its rules allow and that fits. The order of work is "
                     "not fixed: it changes as durations stray."});
  }
  return facts;
}

std::vector<Fact> RunFacts(const Narrator& narrator, const AddedRules& added) {
  const v1::Result& result = narrator.result();
  std::vector<Fact> facts;
  if (narrator.has_plan()) {
    if (!IsLagRiskNotable(result)) facts.push_back(LagRisk(result));
    if (const std::string proof = ProofName(result.bound()); !proof.empty()) {
      facts.push_back({"Bound", StrCat("The date is the ", proof, " bound, a cautious proof.")});
    }
    if (result.options().policy() == v1::POLICY_DISPATCH && !narrator.dispatches() &&
        result.has_search() && HasChoices(narrator, added)) {
      facts.push_back({"Dispatch", "No priorities found were better than this fixed order."});
    }
    if (const int choices = ModeChoices(narrator); choices > 0 && !narrator.chooses()) {
      facts.push_back({"Modes", StrCat("The plan chooses how or where to do ",
                                       FormatCount(choices, "activity", "activities"),
                                       ". The schedule gives each one's mode.")});
    }
    if (std::string quality = Quality(narrator, added); !quality.empty()) {
      facts.push_back({"Quality", std::move(quality)});
    }
  }
  if (result.has_search() && !result.has_conflict()) facts.push_back(Search(result));
  return facts;
}

std::vector<Fact> WarningFacts(const v1::Result& result, bool with_those_of_file) {
  std::vector<Fact> facts;
  for (const v1::Finding& finding : result.findings()) {
    if (finding.severity() != v1::Finding::SEVERITY_WARNING) continue;
    if (IsOfFile(finding) && !with_those_of_file) continue;
    facts.push_back(
        {"Warning", WarningText(finding), /*alarming=*/false, Phrase::Of(finding).cures});
  }
  return facts;
}

}  // namespace ballast::report
