#include "core/solver/pruning.h"

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "core/base/infinity.h"
#include "core/base/random.h"
#include "core/check/plan_check.h"
#include "core/check/rule_guarantees.h"
#include "core/exact/subproblem.h"
#include "core/plan/order.h"
#include "core/risk/sampling/scenarios.h"
#include "core/risk/simulation/simulator.h"

namespace ballast {
namespace {

// Not among the `ScenarioStream`s of the search or the certificate.
constexpr uint64_t kPruningStream = 3'000'000;

// Each of the two samples has this many blocks, or as many as hold this many durations.
constexpr int kMostBlocks = 64;
constexpr int kMostDraws = 1'000'000;

// Work is counted in rules run on one block of scenarios. Each pass gets about a tenth of a second.
constexpr int64_t kWorkInAPass = 4'000'000;
constexpr int64_t kWorkToCheckARule = 16;

constexpr int kScenariosToSortBy = 64;

// Above this many rules, the work allows too few trials to be worth setting up.
constexpr size_t kMostRules = 30'000;

// Many rules that are each too seldom needed to show in one sample can add up. On a fresh one, they
// may add this share of the lag-risk target.
constexpr double kUnseenShare = 0.01;

struct ByContent {
  static auto Key(const StartRule& rule) {
    return std::tie(rule.activity, rule.reference, rule.kind, rule.delay, rule.calendar, rule.link);
  }
  bool operator()(const StartRule& a, const StartRule& b) const { return Key(a) < Key(b); }
};

using RuleSet = std::set<StartRule, ByContent>;

// The rule for each edge, changeover, and lag that is never missed.
RuleSet DemandedRules(const Problem& problem, const Plan& plan) {
  RuleSet rules;
  for (const Edge& edge : WithChangeovers(problem, WithoutRedundantEdges(problem, plan.edges))) {
    if (!IsVoid(edge)) rules.insert(RuleFor(edge));
  }
  for (const Lag& lag : problem.lags()) {
    if (!lag.is_missable() && (!lag.is_date() || lag.gap > 0)) rules.insert(RuleFor(lag));
  }
  return rules;
}

// Whether `changed` is shown in time to keep the promises of `plan`, and its proof if it has one.
bool IsAsSound(const Problem& problem, Plan& changed, const Plan& plan, const Deadline& deadline) {
  StepMeter meter(deadline);
  return !CheckRules(problem, changed, meter) && !meter.is_out_of_time() &&
         (changed.keeps_every_lag || !plan.keeps_every_lag);
}

// Counts missed lags on one sample, a block at a time.
class MissCounter {
 public:
  MissCounter(const Problem& problem, uint64_t seed)
      : sample_(
            problem,
            std::clamp(kMostDraws / kScenariosInBlock / problem.activity_count(), 1, kMostBlocks),
            Scenarios::Sampling::kIndependent, seed),
        simulator_(problem) {}

  int size() const { return sample_.size(); }

  // The running totals after each block. They end early with one that is above its `limits`.
  std::vector<MissCount> Count(std::span<const StartRule> rules,
                               std::span<const MissCount> limits = {}) {
    simulator_.Load(rules);
    std::vector<MissCount> totals;
    MissCount total;
    for (int block = 0; block < sample_.block_count(); ++block) {
      total += simulator_.Run(sample_.rows(block), {.makespans = makespans_});
      totals.push_back(total);
      if (!limits.empty() && IsWorse(total, limits[block])) break;
    }
    return totals;
  }

  static bool IsWorse(const MissCount& count, const MissCount& limit) {
    return count.scenarios > limit.scenarios || count.lags > limit.lags;
  }

 private:
  Scenarios sample_;
  Simulator simulator_;
  std::array<float, kScenariosInBlock> makespans_{};
};

// Drops rules from a plan that has passed `CheckRules`, in groups of halving size.
class Pruner {
 public:
  Pruner(const Problem& problem, Plan plan, Deadline deadline)
      : problem_(problem), plan_(std::move(plan)), deadline_(std::move(deadline)) {}

  const Plan& plan() const { return plan_; }

  // Drops as many of `doubtful` as it can. With a `counter`, no more lags may be missed either.
  void Drop(std::span<const StartRule> doubtful, MissCounter* counter) {
    counter_ = counter;
    if (counter != nullptr) misses_ = counter->Count(plan_.rules);
    work_left_ = kWorkInAPass;
    for (std::vector<std::span<const StartRule>> groups = {doubtful};
         !groups.empty() && work_left_ > 0 && !deadline_.Expired();) {
      const std::span<const StartRule> group = groups.back();
      groups.pop_back();
      if (group.empty() || TryWithout(group) || group.size() == 1) continue;
      groups.push_back(group.subspan(group.size() / 2));
      groups.push_back(group.first(group.size() / 2));
    }
  }

 private:
  bool TryWithout(std::span<const StartRule> group) {
    const RuleSet dropped(group.begin(), group.end());
    Plan trial = plan_;
    std::erase_if(trial.rules, [&](const StartRule& rule) { return dropped.contains(rule); });
    const int64_t size = std::ssize(trial.rules) + std::ssize(problem_.lags());
    work_left_ -= kWorkToCheckARule * size;
    std::vector<MissCount> misses;
    if (counter_ != nullptr) {
      misses = counter_->Count(trial.rules, misses_);
      work_left_ -= size * std::ssize(misses);
      if (MissCounter::IsWorse(misses.back(), misses_[misses.size() - 1])) return false;
    }
    if (!IsAsSound(problem_, trial, plan_, deadline_)) return false;
    plan_ = std::move(trial);
    misses_ = std::move(misses);
    return true;
  }

  const Problem& problem_;
  Plan plan_;
  const Deadline deadline_;
  MissCounter* counter_ = nullptr;
  std::vector<MissCount> misses_;  // Of `plan_`.
  int64_t work_left_ = 0;
};

// Puts `doubtful` rules in order of how often they set a start in some executions of `plan`, and
// then of how near they come to it. The idle ones are then together, and go in few trials.
void SortIdlestFirst(const Problem& problem, const Plan& plan, uint64_t seed,
                     std::vector<StartRule>& doubtful) {
  struct Use {
    int bindings = 0;
    double nearest = -kInfinity;  // The allowed time less the start.
    StartRule rule;
  };
  std::vector<Use> uses;
  uses.reserve(doubtful.size());
  for (const StartRule& rule : doubtful) uses.push_back({.rule = rule});
  const Scenarios sample(problem, 1, Scenarios::Sampling::kStratified, seed);
  std::vector<double> durations(problem.activity_count());
  for (int s = 0; s < (problem.has_uncertainty() ? kScenariosToSortBy : 1); ++s) {
    for (int i = 0; i < problem.activity_count(); ++i) durations[i] = sample.durations(0, i)[s];
    const Execution times = Execute(problem, plan.rules, durations);
    for (auto& [bindings, nearest, rule] : uses) {
      const double allowed =
          rule.AllowedAt(problem, times.time(StartOf(rule.reference)),
                         times.time(FinishOf(rule.reference)), durations[rule.activity]);
      const double nearness =
          problem.timing().Start(rule.activity, allowed) - times.starts[rule.activity];
      bindings += nearness >= -problem.tolerance() ? 1 : 0;
      nearest = std::max(nearest, nearness);
    }
  }
  std::ranges::stable_sort(uses, {},
                           [](const Use& use) { return std::pair(use.bindings, use.nearest); });
  std::ranges::transform(uses, doubtful.begin(), &Use::rule);
}

// The `demanded` rules that `plan` leaves out, and that only its hold-back rules imply. One that
// waits for a later activity is not among them: it belongs to a tie, and would close a circle.
std::vector<StartRule> RulesStoodInFor(const Problem& problem, const Plan& plan,
                                       const RuleSet& demanded, const Deadline& deadline) {
  std::vector<int> last_rules(problem.activity_count() + 1, -1);
  for (int k = 0; k < std::ssize(plan.rules); ++k) last_rules[plan.rules[k].activity - kOrigin] = k;
  const auto place = [&](int i) { return last_rules[i - kOrigin]; };
  std::vector<int> order = AllActivities(problem);
  std::ranges::stable_sort(order, {}, place);
  std::vector<StartRule> present = plan.rules;
  std::erase_if(present, [&](const StartRule& rule) { return !demanded.contains(rule); });

  StepMeter meter(deadline);
  RuleGuarantees guarantees(problem, present, order, DurationRanges::Any(problem), meter);
  std::vector<StartRule> missing;
  for (const StartRule& rule : demanded) {
    if (meter.is_out_of_time()) break;
    if (rule.kind == StartRule::Kind::kKeepsLink || place(rule.reference) >= place(rule.activity)) {
      continue;
    }
    if (!guarantees.Keeps(LagOf(problem, rule), problem.instant())) missing.push_back(rule);
  }
  return missing;
}

}  // namespace

Plan WithoutIdleRules(const Problem& problem, Plan plan, const SearchSettings& settings,
                      const Deadline& deadline) {
  if (!problem.has_missable_lags() || NeedsDispatcher(problem, plan) ||
      plan.rules.size() > kMostRules || deadline.Expired()) {
    return plan;
  }
  const RuleSet demanded = DemandedRules(problem, plan);
  std::vector<StartRule> hold_backs = plan.rules;
  std::erase_if(hold_backs, [&](const StartRule& rule) { return demanded.contains(rule); });
  if (hold_backs.empty()) return plan;

  // A hold-back rule may stand in for a demanded one, which then has to come back.
  const std::vector<StartRule> implied = RulesStoodInFor(problem, plan, demanded, deadline);
  if (deadline.Expired()) return plan;
  Plan full = plan;
  full.rules.insert(full.rules.end(), implied.begin(), implied.end());
  if (!IsAsSound(problem, full, plan, deadline) || deadline.Expired()) return plan;
  const size_t full_size = full.rules.size();

  Random seeds(settings.seed, kPruningStream);
  SortIdlestFirst(problem, full, seeds.Bits(), hold_backs);
  std::optional<MissCounter> counter;
  if (!full.keeps_every_lag) counter.emplace(problem, seeds.Bits());
  // The second pass is the shorter, but must not be left without time.
  Pruner first(problem, std::move(full), deadline.Share(0.5));
  first.Drop(hold_backs, counter ? &*counter : nullptr);
  if (first.plan().rules.size() == full_size) return plan;
  Pruner second(problem, first.plan(), deadline);
  second.Drop(implied, nullptr);
  const Plan& pruned = second.plan();
  if (pruned.rules.size() > plan.rules.size()) return plan;

  if (counter) {
    counter.emplace(problem, seeds.Bits());
    const int64_t added =
        counter->Count(pruned.rules).back().scenarios - counter->Count(plan.rules).back().scenarios;
    if (static_cast<double>(added) > kUnseenShare * settings.lag_risk * counter->size())
      return plan;
  }
  return pruned;
}

}  // namespace ballast
