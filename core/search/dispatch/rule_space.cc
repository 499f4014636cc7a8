#include "core/search/dispatch/rule_space.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "core/plan/dispatch/deadlock.h"
#include "core/plan/dispatch/floor.h"
#include "core/plan/start_rules.h"

namespace ballast {
namespace {

// Work that leads to no date weighs this share of the mean, and a latest date this many times it.
constexpr double kWeightOfNoDate = 0.05;
constexpr double kWeightOfLatestDate = 20;

// An activity works towards the date that is nearest if later work takes this many times its
// length.
constexpr double kUsualAllowance = 1.5;

constexpr double kUsualShareOfLongest = 0.7;  // Of a machine's changeovers.

// A pool counts as busy by this power of its load over the highest, and so much of the need for
// busy pools counts for the work before.
constexpr double kSharpnessOfBottlenecks = 8;
constexpr float kShareFedOn = 0.4F;

constexpr float kLeastLength = 1e-3F;  // In typical durations.

// Whether `mode` spends no more of any budget than the activity's present one.
bool IsAsCheap(const Problem& problem, const Activity& activity, const Mode& mode) {
  return std::ranges::all_of(mode.demands, [&](Demand demand) {
    const auto own = std::ranges::find(activity.demands, demand.resource, &Demand::resource);
    return !problem.data().resources[demand.resource].is_consumable ||
           demand.units <= (own == activity.demands.end() ? 0 : own->units);
  });
}

// The one that the most activities work on, or null if that has no time off.
const Calendar* UsualCalendar(const Problem& problem) {
  std::map<int, int> counts = {{kElapsed, 0}};
  for (int i = 0; i < problem.activity_count(); ++i) ++counts[problem.option(i).calendar];
  return problem.timing().calendar(
      std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first);
}

}  // namespace

std::optional<RuleSpace> RuleSpace::Of(const Traits& traits, Objective objective) {
  const Problem& problem = traits.problem();
  if (!traits.contention().has_claims()) return std::nullopt;
  RuleSpace space;
  Plan& plan = space.skeleton_;
  plan = {.rules = RuleDeriver(problem).LinkRules(),
          .keeps_every_lag = !problem.can_miss(),
          .modes = problem.Modes()};
  plan.priorities = RankingOf(problem, plan);
  for (const int i : plan.priorities) {
    if (problem.activity(i).has_started()) space.under_way_.push_back(i);
  }
  space.typical_duration_ = traits.typical_duration();
  space.ListWays(problem);
  if (plan.chooses()) {
    if (!CircleOfWaits(problem, plan).empty()) return std::nullopt;
    space.FindMachines(problem);
  }
  space.WeighDemands(traits);
  space.SetDates(problem, objective);
  space.FindOrders(problem);
  space.SetScales(objective == Objective::kMakespan ? traits.tuning().rules.for_makespan
                                                    : traits.tuning().rules.for_tardiness);
  return space;
}

// An activity keeps its present mode where its rules depend on that.
void RuleSpace::ListWays(const Problem& problem) {
  const std::vector<bool> paces_itself = PacedActivities(problem);
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    Step step{.shortest = std::numeric_limits<float>::max(),
              .first_way = static_cast<int>(ways_.size())};
    for (int mode = 0; const Option& option : problem.model().options(i)) {
      if (mode == problem.mode(i) ||
          (!paces_itself[i] && (option.longest > 0) == problem.can_take_time(i) &&
           IsAsCheap(problem, activity, activity.modes[mode]))) {
        ways_.push_back(
            {mode, option.nominal, static_cast<float>(option.nominal / typical_duration_)});
        step.shortest = std::min(step.shortest, ways_.back().length);
        if (problem.uses(kChoices | kChangeovers | kHolds)) {
          skeleton_.choices.ways.push_back({i, mode, 0, option.nominal});
        }
      }
      ++mode;
    }
    steps_.push_back(step);
  }
  for (const Lag& lag : problem.lags()) {
    if (lag.kind == Lag::Kind::kMaxLag) steps_[lag.from.activity].can_spoil = true;
  }
  steps_.push_back({.first_way = static_cast<int>(ways_.size())});
  if (skeleton_.chooses()) skeleton_.choices.notices.resize(problem.activity_count());
}

void RuleSpace::FindMachines(const Problem& problem) {
  const Floor floor(problem, skeleton_, {});
  has_pools_ = floor.has_pools();
  has_ways_without_machine_ = !floor.needs_machines_always();
  for (const Choices::Way& way : skeleton_.choices.ways) {
    for (const Floor::Need& need : floor.machines(floor.way(way.activity, way.mode))) {
      const double longest =
          problem.data().resources[need.stock].changeovers.longest() / typical_duration_;
      float& changeover = steps_[way.activity].changeover;
      changeover = std::max(changeover, static_cast<float>(kUsualShareOfLongest * longest));
    }
  }
}

// Each figure is brought to a standard deviation of 1.
void RuleSpace::WeighDemands(const Traits& traits) {
  const Problem& problem = traits.problem();
  const auto share = [&](const Claim& claim) {
    return static_cast<double>(claim.units) / traits.capacity(claim.resource);
  };
  std::vector<double> loads(problem.resource_count());
  for (int i = 0; i < activity_count(); ++i) {
    for (const Claim& claim : traits.claims(i))
      loads[claim.resource] += share(claim) * steps_[i].shortest;
  }
  const double highest = std::max<double>(std::ranges::max(loads), kLeastLength);
  for (int i = 0; i < activity_count(); ++i) {
    for (const Claim& claim : traits.claims(i)) {
      steps_[i].bulk += static_cast<float>(share(claim));
      steps_[i].hunger += static_cast<float>(
          share(claim) * std::pow(loads[claim.resource] / highest, kSharpnessOfBottlenecks));
    }
  }
  for (auto rule = skeleton_.rules.rbegin(); rule != skeleton_.rules.rend(); ++rule) {
    if (rule->reference == kOrigin) continue;
    const Step& next = steps_[rule->activity];
    steps_[rule->reference].feed += kShareFedOn * (next.hunger * next.shortest + next.feed);
  }
  const std::span<Step> steps = std::span(steps_).first(activity_count());
  for (Step& step : steps)
    step.feed = std::log1p(std::min(step.feed, std::numeric_limits<float>::max()));
  for (float Step::*figure : {&Step::bulk, &Step::hunger, &Step::feed}) {
    double mean = 0;
    double variance = 0;
    for (const Step& step : steps) mean += step.*figure / static_cast<double>(steps.size());
    for (const Step& step : steps)
      variance += std::pow(step.*figure - mean, 2) / static_cast<double>(steps.size());
    for (Step& step : steps)
      step.*figure =
          static_cast<float>((step.*figure - mean) / (std::sqrt(variance) + kLeastLength));
  }
}

void RuleSpace::SetDates(const Problem& problem, Objective objective) {
  const Calendar* calendar = UsualCalendar(problem);
  const auto working = [&](double time) {
    return (calendar != nullptr && time > 0 ? calendar->WorkBy(time) : time) / typical_duration_;
  };
  const auto counts_due = [&](const Activity& activity) {
    return objective == Objective::kTardiness && activity.due && activity.weight > 0;
  };
  const Execution earliest = Execute(problem, skeleton_.rules, problem.nominal_durations());
  double end = working(earliest.Makespan());
  double weights = 0;
  int due_count = 0;
  for (const Activity& activity : problem.data().activities) {
    if (!counts_due(activity)) continue;
    end = std::max(end, working(*activity.due));
    weights += activity.weight;
    ++due_count;
  }

  // Times are counted back from `end`, since a late clock would cost a float its precision.
  const double mean_weight = due_count > 0 ? weights / due_count : 1;
  for (int i = 0; i < activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    Step& step = steps_[i];
    step.order = i;
    step.log_weight = static_cast<float>(std::log(kWeightOfNoDate));
    const auto bring_forward = [&](double date, double weight) {
      if (date > end + step.due) return;
      step.due = static_cast<float>(date - end);
      step.log_weight = static_cast<float>(std::log(weight));
    };
    if (counts_due(activity)) bring_forward(working(*activity.due), activity.weight / mean_weight);
    if (activity.latest_finish)
      bring_forward(working(*activity.latest_finish), kWeightOfLatestDate);
    if (activity.latest_start)
      bring_forward(working(*activity.latest_start) + step.shortest, kWeightOfLatestDate);
  }
}

// The backward pass of the critical-path method, in which each activity takes on the date, weight
// and order of the successor that leaves it the least time.
void RuleSpace::FindOrders(const Problem& problem) {
  const auto latest = [](float due, float later_work) {
    return due - kUsualAllowance * later_work;
  };
  for (auto rule = skeleton_.rules.rbegin(); rule != skeleton_.rules.rend(); ++rule) {
    if (rule->reference == kOrigin) continue;
    const Step& next = steps_[rule->activity];
    Step& step = steps_[rule->reference];
    const Lag lag = LagOf(problem, *rule);
    const auto later_work = static_cast<float>(
        next.later_work + (lag.to.end == End::kStart ? next.shortest : 0) +
        lag.gap / typical_duration_ - (lag.from.end == End::kStart ? step.shortest : 0));
    if (latest(next.due, later_work) > latest(step.due, step.later_work)) continue;
    step.order = next.order;
    step.due = next.due;
    step.later_work = later_work;
    step.log_weight = next.log_weight;
  }

  std::vector<int> numbers(activity_count(), -1);
  for (int i = 0; i < activity_count(); ++i) {
    Step& step = steps_[i];
    if (numbers[step.order] < 0) numbers[step.order] = order_count_++;
    step.order = numbers[step.order];
    for (int k = step.first_way; k < steps_[i + 1].first_way; ++k) {
      Way& way = ways_[k];
      way.log_length = std::log(std::max(way.length, kLeastLength));
      way.log_order_length = std::log(std::max(way.length + step.later_work, kLeastLength));
    }
  }
}

void RuleSpace::SetScales(const Tuning::Rules::Scales& scales) {
  const auto extend = [&](int end, double scale) {
    scales_.resize(end, static_cast<float>(scale));
  };
  extend(kSharedCount, scales.shared);
  for (const int k : {kBulk, kHunger, kFeed})
    scales_[k] = static_cast<float>(has_pools_ ? scales.demands : 0);
  const double own = std::min(1.0, scales.most_in_full / activity_count());
  extend(first_step_shift(), own * scales.order);
  extend(first_way_shift(), own * scales.step);
  if (skeleton_.chooses()) {
    extend(first_notice_shift(), own * scales.way);
    extend(first_notice_shift() + activity_count(), own * scales.notice);
  }
  first_switch_ = static_cast<int>(scales_.size());
}

PolicySpace::Point RuleSpace::PointOf(std::span<const float> shared) const {
  Point point(shared.begin(), shared.end());
  point.resize(scales_.size());
  return point;
}

template <typename Use>
void RuleSpace::ForEachKeys(std::span<const float> point, const Use& use) const {
  const float thrift = 1 / (1 + std::exp(-point[kThrift]));
  const float allowance = std::exp(point[kAllowance]);
  const float slowness = std::exp(point[kSlowness]);
  const float* const way_shifts = skeleton_.chooses() ? &point[first_way_shift()] : nullptr;
  absl::InlinedVector<float, 16> keys;
  for (int i = 0; i < activity_count(); ++i) {
    const Step& step = steps_[i];
    const float latest = step.due - allowance * step.later_work - point[kOwnShare] * step.shortest;
    const float common = point[kBulk] * step.bulk + point[kHunger] * step.hunger +
                         point[kFeed] * step.feed + thrift * step.log_weight -
                         (1 - thrift) * latest + point[first_order_shift() + step.order] +
                         point[first_step_shift() + i];
    keys.clear();
    for (int k = step.first_way; k < steps_[i + 1].first_way; ++k) {
      const Way& way = ways_[k];
      const float log_work =
          way.log_length + point[kLaterShare] * (way.log_order_length - way.log_length);
      keys.push_back(common - thrift * log_work - slowness * (way.length - step.shortest) +
                     (way_shifts != nullptr ? way_shifts[k] : 0));
    }
    use(i, std::span<const float>(keys));
  }
}

PolicySpace::Point RuleSpace::PointOf(const Plan& plan, Point point) const {
  const Choices& choices = plan.choices;
  const auto log_of = [&](double cost) {
    return static_cast<float>(std::log(std::max(cost * typical_duration_, 1e-3)));
  };
  point[kChangeoverCost] = log_of(choices.changeover_cost);
  point[kIdleCost] = log_of(choices.idle_cost);
  point[kNotice] = 0;
  std::vector<std::map<int, double>> listed(activity_count());
  for (const Choices::Way& way : choices.ways) listed[way.activity][way.mode] = way.key;
  const auto key_of = [](const auto& entry) { return entry.second; };
  double leeway = 1;
  for (const auto& keys : listed) {
    const auto [least, most] = std::ranges::minmax_element(keys, {}, key_of);
    leeway = std::max(leeway, most->second - least->second + kLeastLength);
  }
  point[kLeeway] = static_cast<float>(std::log(leeway));
  Point shifted = point;
  ForEachKeys(point, [&](int i, std::span<const float> keys) {
    const double unlisted = std::ranges::max_element(listed[i], {}, key_of)->second - leeway - 1;
    for (int k = steps_[i].first_way; const float key : keys) {
      const double wanted = listed[i].try_emplace(ways_[k].mode, unlisted).first->second;
      shifted[first_way_shift() + k++] += static_cast<float>(wanted - key);
    }
    shifted[first_notice_shift() + i] = static_cast<float>(choices.notices[i] / typical_duration_);
  });
  return shifted;
}

Plan RuleSpace::PlanAt(std::span<const float> point) const {
  Plan plan = skeleton_;
  Build(point, /*with_priorities=*/true, plan);
  return plan;
}

void RuleSpace::Build(std::span<const float> point, bool with_priorities, Plan& plan) const {
  thread_local std::vector<std::pair<float, int>> ranking;
  ranking.resize(activity_count());
  Choices& choices = plan.choices;
  const bool chooses = skeleton_.chooses();
  const float leeway = std::exp(point[kLeeway]);
  choices.ways.resize(skeleton_.choices.ways.size());
  Choices::Way* next = choices.ways.data();
  ForEachKeys(point, [&](int i, std::span<const float> keys) {
    const float highest = std::ranges::max(keys);
    ranking[i] = {-highest, i};
    if (!chooses) return;
    Choices::Way* const first = next;
    for (const Way* way = &ways_[steps_[i].first_way]; const float key : keys) {
      *next = {i, way->mode, key, way->duration};
      next += key >= highest - leeway || steps_[i].can_spoil ? 1 : 0;
      ++way;
    }
    if (has_ways_without_machine_) {
      std::ranges::sort(first, next, {},
                        [](const Choices::Way& way) { return std::pair(-way.key, way.mode); });
    }
    choices.notices[i] = typical_duration_ * std::max(0.0F, point[kNotice] * steps_[i].changeover +
                                                                point[first_notice_shift() + i]);
  });
  if (chooses) {
    choices.ways.resize(next - choices.ways.data());
    choices.changeover_cost = std::exp(point[kChangeoverCost]) / typical_duration_;
    choices.idle_cost = std::exp(point[kIdleCost]) / typical_duration_;
  }
  if (!with_priorities) return;
  for (const int i : under_way_) ranking[i].first = -std::numeric_limits<float>::infinity();
  std::ranges::sort(ranking);
  for (int rank = 0; rank < activity_count(); ++rank) plan.priorities[rank] = ranking[rank].second;
}

}  // namespace ballast
