#include "core/risk/assess.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/infinity.h"
#include "core/plan/timetable.h"
#include "core/risk/bounds/proven_bounds.h"
#include "core/risk/effort.h"
#include "core/risk/rounding.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/statistics/certificate.h"
#include "core/risk/statistics/confidence.h"
#include "core/risk/statistics/drivers.h"
#include "core/risk/statistics/forecast.h"

namespace ballast {
namespace {

using Bound = Assessment::Bound;

constexpr double kSecondsAfterCancel = 0.05;

// The points of the finish-date curve: every 5%, the two outer percentiles, and the one asked for.
std::vector<double> CurveProbabilities(double risk) {
  std::vector<double> probabilities = {0.01, 0.99};
  for (int percent = 5; percent < 100; percent += 5) probabilities.push_back(percent / 100.0);
  const auto is_asked = [&](double probability) {
    return std::abs(probability + risk - 1) < 1e-12;
  };
  if (std::ranges::none_of(probabilities, is_asked)) probabilities.push_back(1 - risk);
  std::ranges::sort(probabilities);
  return probabilities;
}

// Promises the bound asked for or, if that is missing, the least of the others.
void ChooseBound(Bound asked, Assessment& assessment) {
  const Assessment::Bounds& bounds = assessment.bounds;
  const std::array<std::pair<Bound, std::optional<double>>, 5> all = {
      {{Bound::kSimulated, bounds.simulated},
       {Bound::kChernoff, bounds.chernoff},
       {Bound::kAnyCorrelation, bounds.any_correlation},
       {Bound::kSla, bounds.sla},
       {Bound::kGnla, bounds.gnla}}};
  assessment.robust_makespan = kInfinity;
  for (const auto& [bound, time] : all) {
    if (!time || (bound != asked && *time >= assessment.robust_makespan)) continue;
    assessment.bound = bound;
    assessment.robust_makespan = *time;
    if (bound == asked) return;
  }
}

void AddWarnings(const AssessmentOptions& options, int planned_scenarios, Assessment& assessment) {
  const int scenarios = assessment.scenario_count;
  if (!assessment.bounds.simulated) {
    assessment.warnings.push_back(
        {Warning::Code::kShortOfTime,
         absl::StrFormat(
             "Certifying a risk of %g by simulation takes at least %.0f scenarios, and there was "
             "time for %d. The robust makespan is a proven bound instead, which is more cautious.",
             options.risk, DrawsToCertify(options.risk), scenarios)});
  } else if (scenarios < planned_scenarios / 8) {
    assessment.warnings.push_back(
        {Warning::Code::kShortOfTime,
         absl::StrFormat("There was time to certify the plan on only %d scenarios, not %d. Its "
                         "figures hold, with wider margins.",
                         scenarios, planned_scenarios)});
  }
  const Assessment::LagRisk& lag_risk = assessment.lag_risk;
  if (lag_risk.estimate == 0 && lag_risk.upper > options.lag_risk_target) {
    assessment.warnings.push_back({Warning::Code::kShortOfTime,
                                   absl::StrFormat("No lag was missed in %d scenarios, but that is "
                                                   "too few to show a lag risk of at most %g.",
                                                   scenarios, options.lag_risk_target)});
  }
}

bool HasDueDates(const Problem& problem) {
  return std::ranges::any_of(problem.data().activities,
                             [](const Activity& activity) { return activity.due.has_value(); });
}

// With fixed durations, a lag is missed always or never.
void FindCertainMisses(const Problem& problem, const Execution& nominal, Assessment& assessment) {
  Assessment::LagRisk& risk = assessment.lag_risk;
  for (const Lag& lag : problem.lags()) {
    const bool missed = IsMissed(problem, lag, nominal);
    risk.by_lag.push_back(missed ? 1 : 0);
    if (!missed) continue;
    risk.estimate = risk.upper = assessment.activities[lag.from.activity].lag_risk = 1;
    ++risk.expected_misses;
  }
  for (const int i : nominal.overruns) {
    risk.estimate = risk.upper = assessment.activities[i].lag_risk =
        assessment.activities[i].overrun_risk = 1;
    ++risk.expected_misses;
  }
}

Assessment AssessExactly(const Problem& problem, const Plan& plan, const AssessmentOptions& options,
                         const Execution& nominal) {
  const double makespan = nominal.Makespan();

  Assessment assessment{.robust_makespan = makespan,
                        .bound = options.bound,
                        .nominal_makespan = makespan,
                        .bounds = {makespan, makespan, makespan, makespan, makespan},
                        .makespan = {.mean = makespan},
                        .activities = ForecastNominally(problem, plan, nominal)};
  FindCertainMisses(problem, nominal, assessment);
  if (HasDueDates(problem)) assessment.expected_tardiness = Tardiness(problem, nominal);
  assessment.makespan.success_probability = 1 - assessment.lag_risk.estimate;
  for (const double probability : CurveProbabilities(options.risk)) {
    assessment.makespan.quantiles.push_back({probability, makespan});
  }

  const auto chance_of_meeting = [&](std::optional<double> date,
                                     double time) -> std::optional<double> {
    if (!date) return std::nullopt;
    return time <= *date + problem.model().tolerance().lateness ? 1 : 0;
  };
  assessment.makespan.deadline_probability = chance_of_meeting(problem.data().deadline, makespan);
  for (int i = 0; i < problem.activity_count(); ++i) {
    Assessment::ActivityForecast& activity = assessment.activities[i];
    activity.due_probability = chance_of_meeting(problem.activity(i).due, activity.nominal_finish);
  }
  return assessment;
}

Assessment AssessBySampling(const Problem& problem, const Plan& plan,
                            const AssessmentOptions& options, const Execution& nominal,
                            const Deadline& deadline) {
  const PlanSize size = SizeOf(problem, plan);
  const Effort effort = PlanEffort(problem, size, options);
  // A dispatcher needs no time for proofs, but much for a block that it has begun.
  const Deadline to_certify =
      NeedsDispatcher(problem, plan)
          ? deadline.Earlier(2 * kScenariosInBlock * size.seconds_to_dispatch).Stage(0.8)
          : deadline.Stage(0.6);
  Sampler sampler(problem, options.seed, RowsFor(plan));
  const Certificate certificate(problem, plan, sampler,
                                {effort.fewest_certificate_blocks, effort.certificate_blocks},
                                options.threads, to_certify);

  Assessment assessment{.scenario_count = certificate.scenario_count(),
                        .lag_risk = certificate.MeasureLagRisk()};

  // If time cut the certificate short, the forecast shrinks in step.
  const double share_done = static_cast<double>(certificate.scenario_count()) / kScenariosInBlock /
                            effort.certificate_blocks;
  const Scenarios sample(sampler, static_cast<int>(std::ceil(share_done * effort.forecast_blocks)),
                         Scenarios::Sampling::kStratified);
  assessment.activities = ForecastNominally(problem, plan, nominal);
  AddRanges(problem, plan, sample, options.risk, deadline.Stage(0.4), assessment.activities);
  for (int i = 0; i < problem.activity_count(); ++i) {
    certificate.SetChances(i, assessment.activities[i]);
  }

  std::vector<std::string> left_out;
  // The proofs need times that rise with every duration, and a dispatcher's do not.
  if (!NeedsDispatcher(problem, plan)) {
    const ProvenBounds proven = ProveBounds(problem, plan.rules, options, deadline.Stage(0.5));
    assessment.bounds = proven.bounds;
    if (proven.is_cut_short) left_out.emplace_back("some of the proven bounds");
  }
  const Deadline for_drivers = deadline.Stage(0.8);
  if (auto drivers =
          effort.driver_blocks == 0 || for_drivers.SecondsLeft() < effort.least_seconds_for_drivers
              ? std::nullopt
              : FindDrivers(problem, plan, assessment.activities, sampler.drawn(), sample,
                            effort.driver_blocks, options.risk, for_drivers)) {
    assessment.drivers = *std::move(drivers);
  } else {
    left_out.emplace_back("the drivers of the finish date");
  }

  assessment.bounds.simulated = certificate.Bound(options.risk);
  if (HasDueDates(problem)) assessment.expected_tardiness = certificate.MeanTardiness();
  ChooseBound(options.bound, assessment);
  assessment.makespan =
      certificate.ForecastMakespan(CurveProbabilities(options.risk), assessment.robust_makespan);
  AddWarnings(options, effort.certificate_blocks * kScenariosInBlock, assessment);
  if (!left_out.empty()) {
    assessment.warnings.push_back(
        {Warning::Code::kShortOfTime,
         "There was no time for " + absl::StrJoin(left_out, ", nor for ") + "."});
  }
  return assessment;
}

}  // namespace

Assessment Assess(const Problem& problem, const Plan& plan, const AssessmentOptions& options,
                  const Deadline& deadline) {
  const Execution nominal = TimetableOf(problem, plan);
  if (!(plan.chooses() ? problem.model().has_uncertainty() : problem.has_uncertainty()))
    return AssessExactly(problem, plan, options, nominal);

  const Deadline limit = deadline.Cancelled()
                             ? Deadline(std::min(deadline.SecondsLeft(), kSecondsAfterCancel))
                             : deadline;
  Assessment assessment = AssessBySampling(problem, plan, options, nominal, limit);
  assessment.nominal_makespan = nominal.Makespan();
  return assessment;
}

double AssessmentSeconds(const Problem& problem, PlanSize size, const AssessmentOptions& options) {
  return PlanEffort(problem, size, options).seconds;
}

}  // namespace ballast
