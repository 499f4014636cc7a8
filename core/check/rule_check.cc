#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/check/plan_check.h"
#include "core/check/rehearsal.h"
#include "core/check/rule_guarantees.h"
#include "core/check/start_order.h"
#include "core/plan/dispatch/deadlock.h"
#include "core/plan/timetable.h"
#include "core/temporal/components.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr double kRelativeSlack = 1e-7;  // A tenth of the error that the promises allow.
constexpr int kNoLink = -1;

Conflict ConflictAt(const Lag& lag, std::string description) {
  Conflict conflict{.description = std::move(description), .minimal = true};
  for (const int i : {lag.from.activity, lag.to.activity}) {
    if (i != kOrigin && std::ranges::count(conflict.activities, i) == 0) {
      conflict.activities.push_back(i);
    }
  }
  if (!lag.is_date() && lag.source != kNoLink) conflict.links.push_back(lag.source);
  return conflict;
}

bool NamesItsLink(const Problem& problem, const StartRule& rule) {
  if (rule.link < 0 || rule.link >= std::ssize(problem.data().links)) return false;
  const Lag& lag = problem.lags()[problem.MinLagOf(rule.link)];
  return lag.is_foreseen && lag.from.activity == rule.reference && lag.to.activity == rule.activity;
}

// What keeps `rule` from being executed, if anything.
const char* Defect(const Problem& problem, const StartRule& rule) {
  if (rule.kind == StartRule::Kind::kKeepsLink && !NamesItsLink(problem, rule)) {
    return "looks ahead, but names no foreseen link from its reference";
  }
  if (!std::isfinite(rule.delay) || rule.delay < 0) {
    return "has a delay that is negative or not finite";
  }
  if (rule.reference == rule.activity) return "waits for that activity itself";
  if (rule.reference == kOrigin && rule.kind != StartRule::Kind::kAfterStart) {
    return "waits for a finish, but names no activity";
  }
  return nullptr;
}

// Promise 1. Lists the activities in `order`, each after those that it waits for.
std::optional<Conflict> FindExecutionOrder(const Problem& problem, std::span<const StartRule> rules,
                                           std::vector<int>& order) {
  std::vector<std::pair<int, int>> waits;
  for (const StartRule& rule : rules) {
    if (const char* defect = Defect(problem, rule)) {
      return Conflict{.activities = {rule.activity},
                      .description = absl::StrCat("A start rule of ",
                                                  NameOf(problem, rule.activity), " ", defect, "."),
                      .minimal = true};
    }
    if (rule.reference != kOrigin) waits.emplace_back(rule.reference, rule.activity);
  }
  for (std::vector<int>& members : FindComponents(problem.activity_count(), waits).members) {
    if (members.size() > 1) {
      std::ranges::sort(members);
      return Conflict{
          .activities = members,
          .description = absl::StrCat("The start rules of ", ListActivities(problem, members),
                                      " wait for each other, so none of them can start.")};
    }
    order.push_back(members.front());
  }
  return std::nullopt;
}

// What the rules are checked for in one mode has to hold in every mode that may be chosen.
std::optional<Conflict> CheckChoices(const Problem& problem, const Plan& plan) {
  const std::vector<bool> paces_itself = PacedActivities(problem);
  for (const auto& [i, mode, key, duration, is_chosen] : plan.choices.ways) {
    const bool takes_time = problem.model().options(i)[mode].longest > 0;
    if (mode == problem.mode(i) || (!paces_itself[i] && takes_time == problem.can_take_time(i)))
      continue;
    return Conflict{.activities = {i},
                    .description = absl::StrCat(
                        "The mode of ", NameOf(problem, i), " cannot be left open, since ",
                        paces_itself[i] ? "a foreseen link into its finish needs its duration"
                                        : "only some of its ways take time",
                        "."),
                    .minimal = true};
  }
  const std::vector<int> circle = CircleOfWaits(problem, plan);
  if (circle.empty()) return std::nullopt;
  return Conflict{
      .resources = circle,
      .description = absl::StrCat("Choosing live could deadlock: work can keep ",
                                  ListResources(problem, circle), " while it waits for ",
                                  circle.size() > 1 ? "another of them." : "more of it.")};
}

// The most that a caller's rounding of delays may miss a lag by. It follows the lengths in the
// problem, and not the clock; nor does one absurd delay excuse every other rule.
double SlackFor(const Problem& problem, const Execution& nominal) {
  double lengths = 0;
  for (const double duration : problem.nominal_durations()) lengths += duration;
  for (const Link& link : problem.data().links) lengths += std::max(0.0, link.min_lag);
  return problem.instant() + kRelativeSlack * std::min(lengths, nominal.Makespan()) +
         (problem.uses(kCalendars) ? Calendar::kSlack : 0);
}

// What must hold for any durations. The lag of an edge or a changeover has no source.
struct Duty {
  enum class Kind : uint8_t { kLag, kEdge, kChangeover };

  Lag lag;
  Kind kind = Kind::kLag;
  int resource = 0;  // For a changeover, as is the user before.
  int user = kOrigin;
};

Lag LagAfter(Event event, int activity, double delay, int calendar) {
  return {event, StartOf(activity), delay, Lag::Kind::kMinLag, kNoLink, calendar};
}

void AddChangeovers(const Problem& problem, std::span<const Edge> edges,
                    std::vector<Duty>& duties) {
  const std::vector<std::vector<int>> users = UsersInOrder(problem, OrderOfStarts(problem, edges));
  for (int r = 0; r < problem.resource_count(); ++r) {
    int last = kOrigin;
    Event release;
    for (const int i : users[r]) {
      if (const double time = problem.Changeover(r, last, i); time > 0) {
        duties.push_back({LagAfter(release, i, time, problem.data().resources[r].calendar),
                          Duty::Kind::kChangeover, r, last});
      }
      last = i;
      release = FindClaim(problem.claims(i), r)->release;
    }
  }
}

// In order of the activities that they hold back.
std::vector<Duty> DutiesOf(const Problem& problem, const Plan& plan) {
  std::vector<Duty> duties;
  for (const Edge& edge : plan.edges) {
    duties.push_back({LagAfter(edge.from(), edge.successor, 0, kElapsed), Duty::Kind::kEdge});
  }
  if (problem.uses(kChangeovers) && !plan.chooses()) AddChangeovers(problem, plan.edges, duties);
  std::vector<bool> has_rule(problem.data().links.size());
  for (const StartRule& rule : plan.rules) {
    if (rule.kind == StartRule::Kind::kKeepsLink) has_rule[rule.link] = true;
  }
  for (const Lag& lag : problem.lags()) {
    if (lag.is_forward() || (lag.is_foreseen && !has_rule[lag.source])) duties.push_back({lag});
  }
  std::ranges::stable_sort(duties, {}, [](const Duty& duty) { return duty.lag.to.activity; });
  return duties;
}

Conflict DescribeNeglect(const Problem& problem, const Duty& duty) {
  const Lag& lag = duty.lag;
  const Edge edge{lag.from.activity, lag.to.activity, lag.from.end};
  std::string text;
  switch (duty.kind) {
    case Duty::Kind::kLag:
      text = DescribeLag(problem, lag);
      break;
    case Duty::Kind::kEdge:
      text = "An edge puts " + ListEdges(problem, {&edge, 1});
      break;
    case Duty::Kind::kChangeover:
      text = DescribeChangeover(problem, duty.resource, duty.user, lag.to.activity);
      break;
  }
  Conflict conflict =
      ConflictAt(lag, text + ", but the start rules do not make sure of that for any durations.");
  if (duty.kind == Duty::Kind::kChangeover) conflict.resources = {duty.resource};
  if (lag.is_foreseen) conflict.description += " A foreseen link needs a rule of kind KEEPS_LINK.";
  return conflict;
}

// Promise 3.
std::optional<Conflict> CheckForAnyDurations(const Problem& problem, const Plan& plan,
                                             std::span<const int> order, double slack,
                                             StepMeter& meter) {
  using enum RuleGuarantees::Executor;
  RuleGuarantees guarantees(problem, plan.rules, order, DurationRanges::Any(problem), meter,
                            plan.chooses()                   ? kChooses
                            : NeedsDispatcher(problem, plan) ? kQueues
                                                             : kFollowsRules);
  for (const Duty& duty : DutiesOf(problem, plan)) {
    if (meter.is_out_of_time()) break;
    Lag lag = duty.lag;
    // No working time at all still means "not before".
    if (lag.is_forward() && lag.gap <= slack) lag.calendar = kElapsed;
    if (!guarantees.Keeps(lag, slack)) return DescribeNeglect(problem, duty);
  }
  return std::nullopt;
}

// Work too short to tell from none is planned as an instant, so rules expect its finish that late.
double PlannedTime(const Problem& problem, const Execution& nominal, Event event) {
  if (event.end == End::kStart) return nominal.time(event);
  const int i = event.activity;
  return nominal.time(event) + (problem.planning_durations()[i] - problem.nominal_durations()[i]);
}

// Promise 4.
std::optional<Conflict> CheckAtNominalDurations(const Problem& problem, const Execution& nominal,
                                                double slack) {
  for (const int i : nominal.overruns) {
    if (problem.activity(i).has_started()) continue;
    return Conflict{.activities = {i},
                    .description = absl::StrCat(NameOf(problem, i),
                                                " outlasts its units even at nominal durations."),
                    .minimal = true};
  }
  for (const Lag& lag : problem.lags()) {
    if (!lag.is_missable()) continue;
    const double miss =
        MissOf(problem, lag, nominal.time(lag.from), PlannedTime(problem, nominal, lag.to));
    if (miss <= slack) continue;
    return ConflictAt(
        lag, absl::StrCat(DescribeLag(problem, lag), ", but the start rules miss that by ", miss,
                          " at nominal durations."));
  }
  return std::nullopt;
}

bool KeepsEveryLag(const Problem& problem, std::span<const StartRule> rules,
                   std::span<const int> order, double slack, StepMeter& meter) {
  RuleGuarantees guarantees(problem, rules, order, DurationRanges::Possible(problem), meter);
  return std::ranges::all_of(problem.lags(), [&](const Lag& lag) {
    return !lag.is_missable() || (!meter.is_out_of_time() && guarantees.Keeps(lag, slack));
  });
}

}  // namespace

std::optional<Conflict> CheckRules(const Problem& problem, Plan& plan) {
  StepMeter unlimited;
  return CheckRules(problem, plan, unlimited);
}

std::optional<Conflict> CheckRules(const Problem& problem, Plan& plan, StepMeter& meter) {
  std::vector<int> order;
  if (std::optional<Conflict> defect = FindExecutionOrder(problem, plan.rules, order)) {
    return defect;
  }
  std::vector<int> positions(order.size());
  for (int k = 0; k < std::ssize(order); ++k) positions[order[k]] = k;
  std::ranges::stable_sort(plan.rules, {},
                           [&](const StartRule& rule) { return positions[rule.activity]; });

  if (auto conflict = plan.chooses() ? CheckChoices(problem, plan) : std::nullopt) return conflict;
  const std::span<const double> durations = problem.nominal_durations();
  Execution nominal = Rehearse(problem, plan.rules, durations, durations);
  double slack = SlackFor(problem, nominal);
  // By time, except that nothing passes what it waits for.
  std::vector<double> times = nominal.starts;
  for (const StartRule& rule : plan.rules) {
    if (rule.reference == kOrigin) continue;
    times[rule.activity] = std::max(times[rule.activity], times[rule.reference]);
  }
  std::ranges::stable_sort(order, {}, [&](int i) { return times[i]; });

  if (auto conflict = CheckForAnyDurations(problem, plan, order, slack, meter)) return conflict;
  // A dispatcher relies on the rules that have just been checked.
  const bool is_dispatched = NeedsDispatcher(problem, plan);
  if (is_dispatched && meter.is_out_of_time()) return std::nullopt;
  if (is_dispatched) {
    nominal = Execute(problem, plan);
    slack = SlackFor(problem, nominal);
  }
  if (auto conflict = CheckAtNominalDurations(problem, nominal, slack)) return conflict;
  plan.keeps_every_lag =
      !problem.can_miss() ||
      (!is_dispatched && KeepsEveryLag(problem, plan.rules, order, slack, meter));
  return std::nullopt;
}

}  // namespace ballast
