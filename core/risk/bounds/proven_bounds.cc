#include "core/risk/bounds/proven_bounds.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/base/step_meter.h"
#include "core/plan/working_time.h"
#include "core/risk/bounds/any_correlation.h"
#include "core/risk/bounds/chernoff.h"
#include "core/risk/bounds/gnla.h"
#include "core/risk/bounds/moments.h"
#include "core/risk/bounds/sla.h"
#include "core/risk/bounds/sum_max_network.h"
#include "core/risk/rounding.h"

namespace ballast {
namespace {

using Bound = Assessment::Bound;

// With these, a makespan is no longer a maximum of sums of independent parts.
constexpr Features kBeyondNetworks = kCalendars | kForeseenLinks | kRelativeRisks;

// Durations that, with a probability of at least 1 - `risk`, none passes: each source of
// uncertainty gets an equal share of the risk. Short of time, a bounded one is taken at its
// longest.
std::vector<double> RarelyPassedDurations(const Problem& problem, double risk,
                                          const Deadline& deadline) {
  const ProblemData& data = problem.data();
  const auto sources = std::ssize(data.risk_events) +
                       std::ranges::count_if(data.activities, [](const Activity& activity) {
                         return !activity.duration.is_fixed();
                       });
  const double share = risk / static_cast<double>(std::max<int64_t>(sources, 1));
  StepMeter meter(deadline);
  const auto passed_with = [&](const Distribution& time, double chance) {
    meter.CountSpecialFunction();
    return meter.is_out_of_time() && time.Max() < kInfinity ? time.Max() : time.PassedWith(chance);
  };
  std::vector<double> own;
  own.reserve(data.activities.size());
  for (const Activity& activity : data.activities)
    own.push_back(passed_with(activity.duration, share));
  std::vector<double> durations = own;
  for (const RiskEvent& event : data.risk_events) {
    if (event.probability <= share) continue;
    const double delay = passed_with(event.delay, share / event.probability);
    for (const int i : event.activities) durations[i] += delay * (event.is_relative ? own[i] : 1);
  }
  return durations;
}

// Every time rises with every duration, except that a link into a finish starts a longer activity
// earlier. So such links are given the shortest duration, and all else the longest.
double UnionBound(const Problem& problem, std::span<const StartRule> rules, double risk,
                  const Deadline& deadline) {
  std::vector<double> shortest(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) shortest[i] = problem.shortest_duration(i);
  return Execute(problem, rules, RarelyPassedDurations(problem, risk, deadline), shortest)
             .Makespan() *
         (1 + kComputedTimeError);
}

ProvenBounds BoundNetwork(const Problem& problem, std::span<const StartRule> rules,
                          const AssessmentOptions& options, const Deadline& deadline) {
  const SumMaxNetwork network(problem, rules, deadline);
  const double risk = options.risk;
  ProvenBounds proven;
  Assessment::Bounds& bounds = proven.bounds;
  bounds.any_correlation = AnyCorrelationBound(problem, rules, network, risk, deadline.Stage(0.5));
  if (!bounds.any_correlation)
    bounds.any_correlation = UnionBound(problem, rules, risk, deadline.Stage(0.2));
  if (!HasIndependentDurations(problem)) return proven;

  const auto wanted = [&](Bound bound) { return options.bound == bound || !deadline.Expired(); };
  if (wanted(Bound::kChernoff)) bounds.chernoff = ChernoffBound(problem, network, risk, deadline);
  if (wanted(Bound::kSla)) bounds.sla = SlaBound(problem, network, risk);
  if (wanted(Bound::kGnla)) bounds.gnla = GnlaBound(problem, network, risk);
  proven.is_cut_short = deadline.Expired() && !(bounds.chernoff && bounds.sla && bounds.gnla);
  return proven;
}

}  // namespace

ProvenBounds ProveBounds(const Problem& problem, std::span<const StartRule> rules,
                         const AssessmentOptions& options, const Deadline& deadline) {
  if (!problem.uses(kBeyondNetworks)) return BoundNetwork(problem, rules, options, deadline);
  const std::optional<WorkingTime> working = WorkingTime::Of(problem);
  const auto working_rules = working ? working->ToWorking(rules) : std::nullopt;
  if (!working_rules)
    return {.bounds = {.any_correlation = UnionBound(problem, rules, options.risk, deadline)}};

  ProvenBounds proven = ProveBounds(working->problem(), *working_rules, options, deadline);
  Assessment::Bounds& bounds = proven.bounds;
  for (std::optional<double>* bound :
       {&bounds.chernoff, &bounds.any_correlation, &bounds.sla, &bounds.gnla}) {
    if (*bound) *bound = working->calendar().LatestAfterWork(**bound);
  }
  return proven;
}

}  // namespace ballast
