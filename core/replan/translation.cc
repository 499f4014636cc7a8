#include "core/replan/translation.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/infinity.h"
#include "core/plan/order.h"
#include "core/wording/times.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;
constexpr int kNone = Residual::kNone;

StartRule At(int activity, double time) { return {activity, kOrigin, Kind::kAfterStart, time}; }

// `rule` is for an activity that has not started. Nothing if it can no longer bind.
std::optional<StartRule> ToResidualRule(const Translation& parts, StartRule rule) {
  const Residual& residual = parts.residual;
  const std::optional<double> start = parts.history.TimeOf(StartOf(rule.reference));
  const std::optional<double> finish = parts.history.TimeOf(FinishOf(rule.reference));
  rule.activity = residual.positions[rule.activity];
  const auto from_origin = [&](double time) { return std::max(0.0, time - residual.origin); };

  if (rule.kind == Kind::kKeepsLink) {
    const int lag = residual.lag_positions[parts.whole.MinLagOf(rule.link)];
    if (lag == kNone) return std::nullopt;
    return RuleFor(residual.problem.lags()[lag]);
  }
  if (finish || (start && rule.kind == Kind::kAfterStart)) {
    return At(rule.activity,
              from_origin(rule.AllowedAt(parts.whole, *start, finish.value_or(0), 0)));
  }
  if (start && rule.kind == Kind::kWaitForFinish) {
    rule.delay = from_origin(parts.whole.timing().After(*start, rule.delay, rule.calendar));
    rule.calendar = kElapsed;
  }
  rule.reference = residual.positions[rule.reference];
  return rule;
}

// `rule` is for an activity that has not started.
StartRule ToWholeRule(const Translation& parts, const StartRule& rule) {
  const Residual& residual = parts.residual;
  if (rule.kind == Kind::kKeepsLink) {
    return RuleFor(parts.whole.lags()[residual.whole_lags[residual.problem.MinLagOf(rule.link)]]);
  }
  const int activity = residual.whole_activities[rule.activity];
  const int reference =
      rule.reference == kOrigin ? kNone : residual.whole_activities[rule.reference];
  const double elapsed = residual.problem.timing().After(0, rule.delay, rule.calendar);
  if (reference == kNone || parts.history.HasFinished(reference)) {
    return At(activity, residual.origin + (rule.kind == Kind::kWaitForFinish ? 0 : elapsed));
  }
  const std::optional<double> start = parts.history.activities[reference].start;
  if (start && rule.kind != Kind::kAfterFinish) {
    return {activity, reference, rule.kind, elapsed + (residual.origin - *start)};
  }
  return {activity, reference, rule.kind, rule.delay, rule.calendar};
}

// The rules for the forward links that only the residual has, such as its handovers.
void AddRulesOfOwnLinks(const Residual& residual, std::vector<StartRule>& rules) {
  for (int k = 0; k < std::ssize(residual.whole_lags); ++k) {
    const Lag& lag = residual.problem.lags()[k];
    if (residual.whole_lags[k] == kNone && !lag.is_date() &&
        residual.whole_activities[lag.from.activity] != kNone &&
        std::ranges::find(rules, RuleFor(lag)) == rules.end()) {
      rules.push_back(RuleFor(lag));
    }
  }
}

bool IsToCome(const Translation& parts, int position) {
  const int i = parts.residual.whole_activities[position];
  return i != kNone && !parts.history.HasStarted(i);
}

// In both directions, work that has started comes first, since it has its resources already.
std::vector<int> StartedFirst(const History& history, std::vector<int> ranking) {
  std::ranges::stable_sort(ranking, {},
                           [&](int i) { return history.activities[i].start.value_or(kInfinity); });
  return ranking;
}

std::vector<int> ToResidualRanking(const Translation& parts, std::vector<int> ranking) {
  std::vector<int> rest;
  if (!parts.residual.whole_activities.empty() && parts.residual.whole_activities.back() == kNone) {
    rest.push_back(parts.residual.problem.activity_count() - 1);
  }
  for (const int i : StartedFirst(parts.history, std::move(ranking))) {
    if (parts.residual.positions[i] != kNone) rest.push_back(parts.residual.positions[i]);
  }
  return rest;
}

std::vector<int> ToWholeRanking(const Translation& parts, std::span<const int> ranking) {
  std::vector<int> whole;
  for (int i = 0; i < parts.whole.activity_count(); ++i) {
    if (parts.residual.positions[i] == kNone) whole.push_back(i);
  }
  for (const int position : ranking) {
    const int i = parts.residual.whole_activities[position];
    if (i != kNone) whole.push_back(i);
  }
  return StartedFirst(parts.history, std::move(whole));
}

// The same choices for `problem`, where `position` gives each activity's place, or kNone. Those
// that none comes to have their present modes.
template <typename Position>
Choices Moved(Choices choices, const Problem& problem, const Position& position) {
  std::vector<bool> is_listed(problem.activity_count());
  const std::vector<double> notices =
      std::exchange(choices.notices, std::vector<double>(is_listed.size()));
  for (Choices::Way way : std::exchange(choices.ways, {})) {
    const int i = position(way.activity);
    if (i == kNone) continue;
    is_listed[i] = true;
    choices.notices[i] = notices[std::exchange(way.activity, i)];
    choices.ways.push_back(way);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!is_listed[i])
      choices.ways.push_back({i, problem.mode(i), 0, problem.nominal_durations()[i]});
  }
  std::ranges::stable_sort(choices.ways, {}, &Choices::Way::activity);
  return choices;
}

// An executor expects running work to end by its way's duration, counted from its actual start.
void CarryExpectations(const Translation& parts, const Choices& from, bool to_whole, Choices& to) {
  for (const Choices::Way& way : from.ways) {
    const int i = to_whole ? parts.residual.whole_activities[way.activity] : way.activity;
    if (i == kNone || !parts.history.IsRunning(i)) continue;
    const double spent =
        WorkingTimeIn(parts.whole, i, {*parts.history.activities[i].start, parts.residual.origin});
    std::ranges::lower_bound(to.ways, to_whole ? i : parts.residual.positions[i], {},
                             &Choices::Way::activity)
        ->duration = std::max(0.0, way.duration + (to_whole ? spent : -spent));
  }
}

// Every activity gets a rule that keeps it from starting before the residual's time 0.
std::vector<StartRule> ToWholeRules(const Translation& parts, std::span<const StartRule> rules) {
  const Residual& residual = parts.residual;
  std::vector<bool> has_rule(residual.problem.activity_count());
  std::vector<bool> is_held_back(has_rule.size());
  for (const StartRule& rule : rules) {
    has_rule[rule.activity] = true;
    if (rule.kind != Kind::kKeepsLink) is_held_back[rule.activity] = true;
  }
  std::vector<StartRule> whole_rules;
  for (int i = 0; i < parts.whole.activity_count(); ++i) {
    if (const std::optional<double> start = parts.history.activities[i].start) {
      whole_rules.push_back(At(i, *start));
    } else if (!has_rule[residual.positions[i]]) {
      whole_rules.push_back(At(i, residual.origin));
    }
  }
  for (const StartRule& rule : rules) {
    if (!IsToCome(parts, rule.activity)) continue;
    if (!is_held_back[rule.activity]) {
      whole_rules.push_back(At(residual.whole_activities[rule.activity], residual.origin));
      is_held_back[rule.activity] = true;
    }
    whole_rules.push_back(ToWholeRule(parts, rule));
  }
  return whole_rules;
}

// The edges of a plan for `residual`, with the handovers that it states as links.
std::vector<Edge> WithHandovers(const Residual& residual, std::vector<Edge> edges) {
  if (residual.handovers.empty()) return edges;
  edges.insert(edges.end(), residual.handovers.begin(), residual.handovers.end());
  ProblemData data = residual.problem.data();
  data.links.resize(data.links.size() - residual.handovers.size());
  return WithoutRedundantEdges(Problem(std::move(data)), std::move(edges));
}

Assessment::TimeRange Exactly(double time) { return {time, time, time, time}; }

Assessment::TimeRange Later(Assessment::TimeRange range, double shift) {
  return {range.p10 + shift, range.p50 + shift, range.p80 + shift, range.p90 + shift};
}

// Running work that is on a break has a moment of working time, which is no part of its pauses.
void ForgetMoment(const Translation& parts, int i, std::vector<Interval>& pauses) {
  const double resumes = parts.whole.timing().Start(i, parts.residual.origin);
  if (resumes == parts.residual.origin) return;
  std::erase_if(pauses, [&](Interval pause) { return pause.end <= resumes; });
  if (!pauses.empty() && pauses.front().start < resumes + 2 * parts.residual.moment)
    pauses.front().start = resumes;
}

Assessment::ActivityForecast ForecastOf(const Translation& parts, const Assessment& rest, int i) {
  const Actuals& actuals = parts.history.activities[i];
  Assessment::ActivityForecast forecast;
  if (actuals.finish) {
    forecast.nominal_finish = forecast.robust_finish = *actuals.finish;
    forecast.finish = Exactly(*actuals.finish);
    if (const std::optional<double> due = parts.whole.activity(i).due) {
      forecast.due_probability = *actuals.finish <= *due ? 1 : 0;
    }
  } else {
    const double origin = parts.residual.origin;
    forecast = rest.activities[parts.residual.positions[i]];
    forecast.nominal_start += origin;
    forecast.nominal_finish += origin;
    forecast.robust_finish += origin;
    forecast.start = Later(forecast.start, origin);
    forecast.finish = Later(forecast.finish, origin);
    if (auto& start = forecast.nominal_changeover_start) *start += origin;
    for (Interval& pause : forecast.nominal_pauses)
      pause = {pause.start + origin, pause.end + origin};
    if (actuals.start) ForgetMoment(parts, i, forecast.nominal_pauses);
  }
  if (actuals.start) {
    forecast.nominal_start = *actuals.start;
    forecast.start = Exactly(*actuals.start);
    forecast.mode = parts.whole.mode(i);
    forecast.nominal_changeover_start.reset();
  }
  return forecast;
}

void ShiftMakespans(double shift, Assessment& assessment) {
  Assessment::Bounds& bounds = assessment.bounds;
  for (std::optional<double>* bound :
       {&bounds.simulated, &bounds.chernoff, &bounds.any_correlation, &bounds.sla, &bounds.gnla}) {
    if (*bound) **bound += shift;
  }
  assessment.robust_makespan += shift;
  assessment.nominal_makespan += shift;
  assessment.makespan.mean += shift;
  for (Assessment::Quantile& quantile : assessment.makespan.quantiles) quantile.time += shift;
}

// Nothing if no finished activity has a due date.
std::optional<double> TardinessSoFar(const Translation& parts) {
  std::optional<double> sum;
  for (int i = 0; i < parts.whole.activity_count(); ++i) {
    const Activity& activity = parts.whole.activity(i);
    const std::optional<double> finish = parts.history.activities[i].finish;
    if (!finish || !activity.due) continue;
    sum = sum.value_or(0) + activity.weight * std::max(0.0, *finish - *activity.due);
  }
  return sum;
}

Assessment ToWholeAssessment(const Translation& parts, Assessment assessment) {
  const Residual& residual = parts.residual;
  ShiftMakespans(residual.origin, assessment);
  if (const std::optional<double> tardiness = TardinessSoFar(parts)) {
    assessment.expected_tardiness = *tardiness + assessment.expected_tardiness.value_or(0);
  }

  std::vector<Assessment::ActivityForecast> forecasts;
  forecasts.reserve(parts.whole.activity_count());
  for (int i = 0; i < parts.whole.activity_count(); ++i) {
    forecasts.push_back(ForecastOf(parts, assessment, i));
  }
  assessment.activities = std::move(forecasts);

  std::vector<double> by_lag(parts.whole.lags().size());
  for (int k = 0; k < std::ssize(assessment.lag_risk.by_lag); ++k) {
    if (residual.whole_lags[k] != kNone) {
      by_lag[residual.whole_lags[k]] = assessment.lag_risk.by_lag[k];
    }
  }
  assessment.lag_risk.by_lag = std::move(by_lag);

  for (Assessment::Driver& driver : assessment.drivers) {
    const bool is_activity = driver.kind == Assessment::Driver::Kind::kActivity;
    driver.index =
        (is_activity ? residual.whole_activities : residual.whole_risk_events)[driver.index];
  }
  return assessment;
}

std::vector<int> Mapped(std::vector<int> positions, const std::vector<int>& whole_positions) {
  for (int& position : positions) position = whole_positions[position];
  std::erase(positions, kNone);
  std::ranges::sort(positions);
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  return positions;
}

}  // namespace

Plan Translation::ToResidual(const Plan& plan) const {
  Plan rest{.modes = residual.problem.Modes()};
  for (int i = 0; i < std::ssize(plan.modes) && !rest.modes.empty(); ++i) {
    if (!history.HasStarted(i)) rest.modes[residual.positions[i]] = plan.modes[i];
  }
  for (const Edge& edge : plan.edges) {
    if (history.HasStarted(edge.successor) || history.TimeOf(edge.from())) continue;
    rest.edges.push_back(
        {residual.positions[edge.predecessor], residual.positions[edge.successor], edge.end});
  }
  for (const StartRule& rule : plan.rules) {
    if (history.HasStarted(rule.activity)) continue;
    if (const auto moved = ToResidualRule(*this, rule)) rest.rules.push_back(*moved);
  }
  if (!plan.rules.empty()) AddRulesOfOwnLinks(residual, rest.rules);
  if (plan.dispatches()) rest.priorities = ToResidualRanking(*this, plan.priorities);
  if (!plan.dispatches() && whole.uses(kAvailability))
    rest.turns = ToResidualRanking(*this, RankingOf(whole, plan));
  if (plan.chooses()) {
    rest.choices = Moved(plan.choices, residual.problem, [&](int i) {
      return history.HasStarted(i) ? kNone : residual.positions[i];
    });
    CarryExpectations(*this, plan.choices, /*to_whole=*/false, rest.choices);
  }
  return rest;
}

SolverSettings Translation::ToResidual(SolverSettings settings) const {
  if (auto& plan = settings.search.start_from) plan = ToResidual(*plan);
  for (auto& [activity, mode, span, is_frozen] : settings.search.bookings) {
    activity = residual.positions[activity];
    span = {span.start - residual.origin, span.end - residual.origin};
  }
  return settings;
}

Plan Translation::ToWhole(const Plan& plan) const {
  Plan result{.rules = ToWholeRules(*this, plan.rules),
              .keeps_every_lag = plan.keeps_every_lag,
              .modes = whole.Modes()};
  for (int i = 0; i < std::ssize(plan.modes); ++i) {
    if (IsToCome(*this, i)) result.modes[residual.whole_activities[i]] = plan.modes[i];
  }
  for (const Edge& edge : WithHandovers(residual, plan.edges)) {
    if (edge.predecessor == kOrigin || !IsToCome(*this, edge.successor)) continue;
    const int predecessor = residual.whole_activities[edge.predecessor];
    if (predecessor == kNone) continue;
    result.edges.push_back({predecessor, residual.whole_activities[edge.successor], edge.end});
  }
  if (plan.dispatches()) result.priorities = ToWholeRanking(*this, plan.priorities);
  if (!plan.turns.empty()) result.turns = ToWholeRanking(*this, plan.turns);
  if (plan.chooses()) {
    result.choices = Moved(plan.choices, whole, [&](int i) {
      return IsToCome(*this, i) ? residual.whole_activities[i] : kNone;
    });
    CarryExpectations(*this, plan.choices, /*to_whole=*/true, result.choices);
  }
  return result;
}

SearchProgress Translation::ToWhole(SearchProgress progress) const {
  if (progress.robust_makespan) *progress.robust_makespan += residual.origin;
  if (progress.tardiness) *progress.tardiness += TardinessSoFar(*this).value_or(0);
  return progress;
}

Execution Translation::ToWhole(const Execution& execution) const {
  const auto time_of = [&](Event event) {
    if (const std::optional<double> actual = history.TimeOf(event)) return *actual;
    return residual.origin + execution.time({residual.positions[event.activity], event.end});
  };
  Execution result{.modes = whole.Modes()};
  for (int i = 0; i < whole.activity_count(); ++i) {
    if (!execution.modes.empty() && !history.HasStarted(i))
      result.modes[i] = execution.modes[residual.positions[i]];
    result.starts.push_back(time_of(StartOf(i)));
    result.finishes.push_back(time_of(FinishOf(i)));
  }
  return result;
}

Conflict Translation::ToWhole(Conflict conflict) const {
  conflict.activities = Mapped(std::move(conflict.activities), residual.whole_activities);
  conflict.links = Mapped(std::move(conflict.links), residual.whole_links);
  std::vector<Conflict::LagRemedy> remedies;
  for (const Conflict::LagRemedy& remedy : conflict.lag_remedies) {
    const Lag& lag = residual.problem.lags()[remedy.lag];
    const int k = residual.whole_lags[remedy.lag];
    if (k == kNone || whole.lags()[k].kind != lag.kind) continue;
    if (!lag.is_date() && whole.lags()[k].gap != lag.gap) continue;  // It became a date.
    remedies.push_back({k, remedy.value + (lag.is_date() ? residual.origin : 0)});
  }
  conflict.lag_remedies = std::move(remedies);
  for (const auto& [resource, capacity] : std::exchange(conflict.capacity_remedies, {})) {
    const int used_up = std::max(0, whole.capacity(resource) - residual.problem.capacity(resource));
    if (int64_t{capacity} + used_up > std::numeric_limits<int>::max()) continue;
    conflict.capacity_remedies.push_back({resource, capacity + used_up});
  }
  if (history.HasBegun()) {
    absl::StrAppend(&conflict.description, " (Now is ", DescribeTime(whole, history.now),
                    ", and the durations and budgets are those left.)");
  }
  return conflict;
}

Solution Translation::ToWhole(Solution solution) const {
  if (solution.outcome == Solution::Outcome::kPlanFound) {
    solution.plan = ToWhole(solution.plan);
    solution.assessment = ToWholeAssessment(*this, std::move(solution.assessment));
    solution.lower_bound += residual.origin;
    if (std::optional<PlainRule>& rule = solution.plain_rule) {
      rule->robust_makespan += residual.origin;
      rule->tardiness += TardinessSoFar(*this).value_or(0);
    }
  } else if (!solution.conflict.description.empty()) {
    solution.conflict = ToWhole(std::move(solution.conflict));
  }
  return solution;
}

}  // namespace ballast
