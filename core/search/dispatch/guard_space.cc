#include "core/search/dispatch/guard_space.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>

#include "core/plan/dispatch/floor.h"
#include "core/plan/order.h"
#include "core/plan/timetable.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;

// The edges of `centre` that even a dispatcher needs.
std::vector<Edge> KeptEdges(const Problem& problem, const Candidate& centre, const Plan& skeleton) {
  if (centre.plan.dispatches()) return WithChangeovers(problem, centre.plan.edges);
  const std::vector<bool> is_ordered = OrderedResources(problem, skeleton);
  Flow flow = centre.flow;
  std::erase_if(flow, [&](const Handover& handover) { return !is_ordered[handover.resource]; });
  std::vector<Edge> edges;
  EdgesOf(problem, flow, edges);
  return edges;
}

// Each activity's position by `starts`, except that none passes what a rule has it wait for. Empty
// if the rules form a cycle.
std::vector<int> PositionsBy(std::span<const double> starts, std::span<const StartRule> rules) {
  std::vector<std::vector<int>> watchers(starts.size());
  std::vector<int> unmet(starts.size());
  for (const StartRule& rule : rules) {
    if (rule.reference == kOrigin) continue;
    watchers[rule.reference].push_back(rule.activity);
    ++unmet[rule.activity];
  }
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ready;
  for (int i = 0; i < std::ssize(starts); ++i) {
    if (unmet[i] == 0) ready.emplace(starts[i], i);
  }
  std::vector<int> positions(starts.size());
  for (int position = 0; position < std::ssize(starts); ++position) {
    if (ready.empty()) return {};
    const int next = ready.top().second;
    ready.pop();
    positions[next] = position;
    for (const int i : watchers[next]) {
      if (--unmet[i] == 0) ready.emplace(starts[i], i);
    }
  }
  return positions;
}

// For each activity, the latest start that `rules` allow if each due date, or else the nominal
// makespan, is to be met.
std::vector<double> LatestStarts(const Problem& problem, std::span<const StartRule> rules,
                                 std::span<const double> lengths, double makespan,
                                 bool heeds_due_dates) {
  std::vector<double> latest(lengths.size());
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    const double due = heeds_due_dates ? activity.due.value_or(makespan) : makespan;
    latest[i] = std::min(std::min(due, activity.latest_finish.value_or(due)) - lengths[i],
                         activity.latest_start.value_or(kInfinity));
  }
  for (auto rule = rules.rbegin(); rule != rules.rend(); ++rule) {
    if (rule->reference == kOrigin) continue;
    const double lead = rule->kind == Kind::kAfterFinish ? lengths[rule->reference] : 0;
    latest[rule->reference] =
        std::min(latest[rule->reference], latest[rule->activity] - rule->delay - lead);
  }
  return latest;
}

}  // namespace

std::optional<GuardSpace> GuardSpace::Around(const Traits& traits, const Candidate& centre,
                                             Objective objective) {
  const Problem& problem = traits.problem();
  GuardSpace space;
  Plan& skeleton = space.skeleton_;
  skeleton = {.keeps_every_lag = !problem.can_miss(), .modes = centre.plan.modes};
  skeleton.priorities = RankingOf(problem, skeleton);
  skeleton.edges = KeptEdges(problem, centre, skeleton);
  skeleton.rules = RuleDeriver(problem).LinkRules(skeleton.edges);
  if (skeleton.rules.empty() && !skeleton.edges.empty()) return std::nullopt;

  const Execution nominal = Execute(problem, centre.plan);
  std::vector<StartRule> both = skeleton.rules;
  both.insert(both.end(), centre.plan.rules.begin(), centre.plan.rules.end());
  const std::vector<int> positions = PositionsBy(nominal.starts, both);
  if (positions.empty()) return std::nullopt;

  for (const StartRule& rule : skeleton.rules) space.options_.push_back({rule, Role::kFixed});
  space.AddGuards(traits, centre, positions);
  space.SortOptions(positions);
  for (const Activity& activity : problem.data().activities) {
    space.goes_first_.push_back(activity.latest_start.value_or(kInfinity) <= 0);
  }
  space.first_switch_ = problem.activity_count();
  space.AddLandmarks(traits, centre, nominal, objective);
  space.scales_.assign(space.landmarks_.front().size(), 1);
  return space;
}

void GuardSpace::AddGuards(const Traits& traits, const Candidate& centre,
                           std::span<const int> positions) {
  for (const StartRule& rule : centre.plan.rules) options_.push_back({rule, Role::kCentre});

  const auto add = [&](int activity, int reference, Kind kind, Role role) {
    if (positions[reference] >= positions[activity]) return;
    options_.push_back({{activity, reference, kind, 0}, role});
  };
  const std::vector<bool> is_ordered = OrderedResources(traits.problem(), skeleton_);
  for (const auto& [rival, i, resource, units] : centre.flow) {
    if (rival == kOrigin || is_ordered[resource]) continue;
    add(i, rival, Kind::kAfterStart, Role::kYield);
    if (!traits.is_unary(resource)) continue;
    // Waiting only until the rival is nearly ready lets the activity go if the rival is very late.
    for (const int before : traits.ties().predecessors(rival)) {
      add(i, before, Kind::kAfterStart, Role::kOther);
    }
  }
}

// Of equal rules, the one with the first role stays.
void GuardSpace::SortOptions(std::span<const int> positions) {
  const auto key = [&](const Option& option) {
    const StartRule& rule = option.rule;
    return std::tuple(positions[rule.activity], rule.reference, rule.kind, rule.delay,
                      rule.calendar, rule.link, option.role);
  };
  std::ranges::sort(options_, {}, key);
  const auto is_same = [](const Option& a, const Option& b) { return a.rule == b.rule; };
  options_.erase(std::unique(options_.begin(), options_.end(), is_same), options_.end());
}

void GuardSpace::AddLandmarks(const Traits& traits, const Candidate& centre,
                              const Execution& nominal, Objective objective) {
  const Problem& problem = traits.problem();
  std::vector<double> lengths;
  lengths.reserve(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    lengths.push_back(traits.stretch(i) * problem.nominal_durations()[i]);
  }
  const double makespan = nominal.Makespan();
  const auto latest_starts = [&](std::span<const StartRule> rules) {
    return LatestStarts(problem, rules, lengths, makespan, objective == Objective::kTardiness);
  };
  const auto add = [&](std::span<const double> times, std::optional<Role> role) {
    Point& point = landmarks_.emplace_back();
    for (const double time : times) {
      point.push_back(static_cast<float>((time - makespan) / traits.typical_duration()));
    }
    for (const Option& option : options_) {
      if (option.role == Role::kFixed) continue;
      point.push_back(
          static_cast<float>((option.role == role ? 1 : -1) * traits.tuning().dispatch.firm_guard));
    }
  };

  const std::vector<double> by_start = latest_starts(skeleton_.rules);
  std::vector<double> by_finish = by_start;
  for (size_t i = 0; i < lengths.size(); ++i) by_finish[i] += lengths[i];
  add(by_finish, {});
  add(by_start, {});

  std::vector<double> in_centre = latest_starts(centre.plan.rules);
  if (centre.plan.dispatches()) {
    // The same times, dealt out anew in the order of its priorities.
    std::vector<double> sorted = in_centre;
    std::ranges::sort(sorted);
    for (int rank = 0; rank < first_switch(); ++rank) {
      in_centre[centre.plan.priorities[rank]] =
          sorted[rank] + traits.tuning().dispatch.key_gap * rank * traits.typical_duration();
    }
  }
  add(in_centre, {});
  add(in_centre, Role::kYield);
  add(in_centre, Role::kCentre);
  for (size_t i = 0; i < lengths.size(); ++i) in_centre[i] = (in_centre[i] + by_finish[i]) / 2;
  add(in_centre, {});
}

void GuardSpace::Realise(std::span<const float> point, Plan& plan) const {
  std::ranges::sort(plan.priorities, {}, [&](int i) {
    return std::pair(goes_first_[i] ? -std::numeric_limits<float>::infinity() : point[i], i);
  });
  plan.rules.resize(options_.size());
  size_t count = 0;
  size_t coordinate = first_switch();
  for (const auto& [rule, role] : options_) {
    plan.rules[count] = rule;
    count += role == Role::kFixed || point[coordinate++] > 0 ? 1 : 0;
  }
  plan.rules.resize(count);
}

}  // namespace ballast
