#include "core/risk/lower_bound.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/plan/start_rules.h"
#include "core/plan/working_time.h"
#include "core/risk/best_modes.h"
#include "core/risk/effort.h"
#include "core/risk/relaxation.h"
#include "core/risk/rounding.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/simulator.h"
#include "core/risk/statistics/confidence.h"
#include "core/risk/statistics/quantile.h"

namespace ballast {
namespace {

// How far the simulator's sums of floats can carry a makespan, as a share of it.
constexpr float kSimulatedTimeError = 1e-5F;

// `Relaxation` sees nothing of these, so the links are also executed as they are.
constexpr Features kBeyondRelaxation = kCalendars | kForeseenLinks;

// A foreseen lag that counts back over a break may put its event on either side of the break. Its
// own rule takes the later side, but other rules can keep it with the earlier one, unless they
// would have to see a finish coming, or the event's own calendar makes the two sides the same.
bool CanBeKeptSooner(const Problem& problem, const Lag& lag) {
  const Calendar* counted = problem.timing().calendar(lag.calendar);
  if (!lag.is_foreseen || counted == nullptr || lag.gap > Calendar::kSlack) return false;
  if (lag.from.end == End::kFinish && problem.can_take_time(lag.from.activity)) return false;
  const Timing::Shifts& own = problem.timing().shifts(lag.to.activity);
  return own.calendar != counted || (lag.to.end == End::kFinish && !own.pauses);
}

// The problem with such lags made ordinary ones, or nothing if it has none.
std::optional<Problem> WithoutLateRules(const Problem& problem) {
  std::optional<ProblemData> data;
  for (const Lag& lag : problem.lags()) {
    if (!CanBeKeptSooner(problem, lag)) continue;
    if (!data) data = problem.data();
    data->links[lag.source].is_foreseen = false;
  }
  return data ? std::make_optional<Problem>(*std::move(data)) : std::nullopt;
}

int BlocksFor(const Problem& problem, const Relaxation& relaxation) {
  constexpr double kSeconds = 0.008;
  constexpr double kSecondsForStep = 0.5e-9;
  constexpr double kFewestBlocks = 8;  // Unless they take longer than this.
  constexpr double kSecondsForFewest = 0.1;
  constexpr double kMostBlocks = 1024;
  const double seconds_each =
      kScenariosInBlock * (SecondsToDraw(problem) + kSecondsForStep * relaxation.work());
  const double fewest = std::clamp(kSecondsForFewest / seconds_each, 1.0, kFewestBlocks);
  return static_cast<int>(std::clamp(kSeconds / seconds_each, fewest, kMostBlocks));
}

LowerBound BoundExactly(const Problem& problem, const Relaxation& relaxation) {
  double makespan = relaxation.nominal_makespan();
  if (problem.uses(kBeyondRelaxation)) {
    const std::vector<StartRule> rules = RuleDeriver(problem).LinkRules();
    makespan = std::max(makespan, Execute(problem, rules, problem.nominal_durations()).Makespan());
  }
  // Some best plan starts everything as early as its order allows, so at whole times.
  return {.value =
              HasWholeTimes(problem) ? std::ceil(makespan - ComputedTimeError(problem)) : makespan};
}

LowerBound BoundBySampling(const Problem& problem, const Relaxation& relaxation, double risk,
                           uint64_t seed, const Deadline& deadline) {
  std::optional<Simulator> links;
  if (problem.uses(kBeyondRelaxation))
    links.emplace(problem).Load(RuleDeriver(problem).LinkRules());
  Sampler sampler(problem, seed);
  Rows<float> durations(sampler.values_in_block());
  std::vector<float> makespans;
  int blocks_left = BlocksFor(problem, relaxation);
  do {
    sampler.Draw(durations);
    relaxation.Evaluate(durations, makespans);
    if (!links) continue;
    std::array<float, kScenariosInBlock> executed;
    links->Run(durations, {.makespans = executed});
    const auto relaxed = std::span(makespans).last(kScenariosInBlock);
    for (int s = 0; s < kScenariosInBlock; ++s) {
      relaxed[s] = std::max(relaxed[s], executed[s] * (1 - kSimulatedTimeError));
    }
  } while (--blocks_left > 0 && !deadline.Expired());
  SortAscending(makespans);

  const std::optional<int> position = LowerBoundPosition(std::ssize(makespans), risk);
  if (!position) return {};
  const double value = makespans[*position] * (1 - kSampledTimeError);
  return {.value = EpochOf(problem) + value,
          .margin = QuantileOfSorted(makespans, 1 - risk) - value};
}

}  // namespace

LowerBound BoundEveryPlan(const Problem& problem, double risk, uint64_t seed,
                          const Deadline& deadline) {
  if (problem.uses(kChoices))
    return BoundEveryPlan(WithBestOfAllModes(problem), risk, seed, deadline);
  if (const std::optional<Problem> looser = WithoutLateRules(problem)) {
    return BoundEveryPlan(*looser, risk, seed, deadline);
  }
  if (const std::optional<WorkingTime> working = WorkingTime::Of(problem)) {
    const LowerBound work = BoundEveryPlan(working->problem(), risk, seed, deadline);
    return {working->calendar().EarliestAfterWork(work.value), work.margin};
  }
  const Relaxation relaxation(problem, deadline);
  return problem.has_uncertainty() ? BoundBySampling(problem, relaxation, risk, seed, deadline)
                                   : BoundExactly(problem, relaxation);
}

}  // namespace ballast
