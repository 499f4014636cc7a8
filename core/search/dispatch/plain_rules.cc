#include "core/search/dispatch/plain_rules.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "core/risk/rounding.h"
#include "core/risk/simulation/dispatch_table.h"
#include "core/risk/statistics/quantile.h"
#include "core/search/dispatch/pacing.h"
#include "core/search/dispatch/trials.h"

namespace ballast {
namespace {

using enum RuleSpace::Shared;
using Coordinates = std::array<float, RuleSpace::kSharedCount>;

// A rule for which work goes first.
struct Sequencing {
  const char* name;
  float thrift;
  float allowance;
  float own_share;
  float later_share;
};

constexpr float kNever = -12;  // As a logit.
constexpr std::array<Sequencing, 2> kForMakespan = {{
    {"latest finish first", kNever, 1, 0, 0},
    {"most work remaining", kNever, 1, 1, 0},
}};
constexpr std::array<Sequencing, 9> kForTardiness = {{
    {"apparent tardiness cost", 0, 2, 1, 0},
    {"apparent tardiness cost", -1, 2, 1, 0},
    {"apparent tardiness cost", 1, 1.2F, 1, 0.5},
    {"apparent tardiness cost", 2, 1.2F, 1, 0.5},
    {"apparent tardiness cost", 3.5, 1.2F, 1, 1},
    {"earliest due date", kNever, 0.1F, 0, 0},
    {"least slack", kNever, 2, 1, 0},
    {"weighted shortest processing time", -kNever, 1, 0, 0},
    {"weighted least work remaining", -kNever, 1, 0, 1},
}};

// Each list begins with the value that is tried first. They are in typical durations.
constexpr std::array<float, 5> kChangeoverCosts = {6, 2, 15, 60, 500};
constexpr std::array<float, 2> kSlownesses = {0.7F, 3};
constexpr std::array<float, 4> kLeeways = {2.5, 0.02F, 0.3F, 1};

// Tries rules on the same few scenarios, and keeps the best.
class Contest {
 public:
  Contest(const Problem& problem, const RuleSpace& space, const Loss& loss, Trials& trials,
          Deadline deadline)
      : space_(space),
        loss_(loss),
        epoch_(EpochOf(problem)),
        heeds_misses_(!HasWaits(problem)),
        trials_(trials),
        deadline_(std::move(deadline)),
        plan_(space.skeleton()) {
    best_[kLeeway] = std::log(kLeeways.front());
    best_[kSlowness] = std::log(kSlownesses.front());
    best_[kChangeoverCost] = best_[kIdleCost] = std::log(kChangeoverCosts.front());
  }

  const Coordinates& best() const { return best_; }
  const char* name() const { return name_; }

  void Vary(std::span<const Sequencing> rules) {
    for (const auto& [name, thrift, allowance, own_share, later_share] : rules) {
      Coordinates shared = best_;
      std::ranges::copy(std::array{thrift, std::log(allowance), own_share, later_share},
                        &shared[kThrift]);
      if (Try(shared)) name_ = name;
    }
  }

  void Vary(RuleSpace::Shared coordinate, std::span<const float> values) {
    for (const float value : values) {
      Coordinates shared = best_;
      shared[coordinate] = std::log(value);
      Try(shared);
    }
  }

 private:
  bool Try(const Coordinates& shared) {
    if (name_ != nullptr && (shared == best_ || deadline_.Expired())) return false;
    space_.Realise(space_.PointOf(shared), plan_);
    trials_.Run(plan_, outcome_);
    const std::pair cost(heeds_misses_ ? outcome_.misses.scenarios : 0,
                         outcome_.MeanScore(loss_, epoch_).cost());
    if (name_ != nullptr && cost >= least_) return false;
    least_ = cost;
    best_ = shared;
    return true;
  }

  const RuleSpace& space_;
  const Loss& loss_;
  const double epoch_;
  const bool heeds_misses_;  // A rule can keep maximum lags only by starving the plant.
  Trials& trials_;
  const Deadline deadline_;
  Plan plan_;
  Trials::Outcome outcome_;
  Coordinates best_{};
  const char* name_ = nullptr;
  std::pair<int64_t, double> least_;
};

// On `count` fresh scenarios, or short of time on fewer.
PlainRule Measure(const Plan& plan, int count, const Criteria& criteria, Trials& trials,
                  const Deadline& deadline) {
  std::vector<float> makespans;
  double tardiness = 0;
  MissCount misses;
  Trials::Outcome outcome;
  do {
    trials.Next(kScenariosDispatchedTogether);
    trials.Run(plan, outcome);
    std::ranges::copy(outcome.makespans(), std::back_inserter(makespans));
    tardiness += outcome.MeanScore(criteria.loss, 0).tardiness * outcome.count;
    misses += outcome.misses;
  } while (!trials.is_nominal() && std::ssize(makespans) < count && !deadline.Expired());
  SortAscending(makespans);
  const auto size = static_cast<double>(makespans.size());
  return {.robust_makespan = QuantileOfSorted(makespans, 1 - criteria.settings.risk),
          .tardiness = tardiness / size,
          .lag_risk = static_cast<double>(misses.scenarios) / size};
}

}  // namespace

std::optional<BestRule> FindBestRule(const Traits& traits, const Criteria& criteria,
                                     const Deadline& deadline) {
  const Problem& problem = traits.problem();
  const Tuning::Rules& tuning = traits.tuning().rules;
  const double each = SecondsToDispatchByEvents(problem);
  const int fewest = traits.is_uncertain() ? kScenariosDispatchedTogether : 1;
  if (deadline.Cancelled() || fewest * each > tuning.least_seconds + deadline.SecondsLeft())
    return std::nullopt;
  const Loss& loss = criteria.loss;
  std::optional<RuleSpace> space = RuleSpace::Of(traits, loss.objective());
  if (!space) return std::nullopt;

  Trials trials(problem, criteria.scenarios.sampler(), /*stream=*/0);
  trials.Next(static_cast<int>(std::bit_floor(static_cast<unsigned>(
      std::clamp<double>(tuning.seconds_to_try / each, 1, kScenariosDispatchedTogether)))));
  Contest contest(problem, *space, loss, trials, deadline.Stage(0.5));
  const auto sequencings = loss.objective() == Objective::kMakespan
                               ? std::span<const Sequencing>(kForMakespan)
                               : kForTardiness;
  contest.Vary(sequencings);
  if (problem.uses(kChangeovers)) contest.Vary(kChangeoverCost, kChangeoverCosts);
  if (problem.uses(kChoices)) {
    contest.Vary(kSlowness, kSlownesses);
    contest.Vary(kLeeway, kLeeways);
  }
  if (problem.uses(kChangeovers | kChoices)) contest.Vary(sequencings);

  PolicySpace::Point point = space->PointOf(contest.best());
  const Plan plan = space->PlanAt(point);
  const double count = std::clamp<double>(tuning.seconds_to_measure / each, kScenariosInBlock,
                                          tuning.most_to_measure);
  PlainRule figures = Measure(plan, static_cast<int>(count), criteria, trials, deadline);
  figures.name = contest.name();
  figures.robust_makespan += EpochOf(problem);
  return BestRule{*std::move(space), std::move(point), std::move(figures)};
}

}  // namespace ballast
