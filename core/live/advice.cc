#include "core/live/advice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "core/base/infinity.h"
#include "core/live/occupancy.h"
#include "core/plan/dispatch/floor.h"

namespace ballast {
namespace {

using Wait = Advice::Wait;
using Cause = Wait::Cause;
using Kind = StartRule::Kind;

// Work with a foreseen link into its finish can be slowed, but not hurried. So it starts early
// enough for all but this share of its durations.
constexpr double kChanceOfLateStart = 0.01;

// The time that `duration` exceeds by `excess` on average, counting 0 where it is shorter.
double TimeExceededBy(const Distribution& duration, double excess) {
  constexpr int kBisections = 50;
  constexpr double kFarTail = 1e-12;
  double low = 0;
  double high = duration.PassedWith(kFarTail);
  for (int step = 0; step < kBisections; ++step) {
    const double middle = std::midpoint(low, high);
    (duration.ExpectedExcess(middle) > excess ? low : high) = middle;
  }
  return low;
}

// What holds an activity back.
struct Standing {
  std::vector<Wait> waits;
  double ready;  // When its rules and calendars let it start if nothing happens. May be infinite.
};

class Adviser {
 public:
  Adviser(const Problem& problem, const History& history, const Plan& plan, const Outlook& outlook)
      : problem_(problem),
        plan_(plan),
        outlook_(outlook),
        history_(history),
        occupancy_(problem, history),
        is_lent_(LentResources(problem)),
        rules_of_(problem.activity_count()),
        followers_(problem.activity_count()),
        predecessors_(problem.activity_count()),
        unknown_references_(problem.activity_count()) {
    for (const StartRule& rule : plan.rules) {
      if (history.HasStarted(rule.activity)) continue;
      rules_of_[rule.activity].push_back(&rule);
      if (!AwaitsStartOfReference(rule)) continue;
      followers_[rule.reference].push_back(rule.activity);
      ++unknown_references_[rule.activity];
    }
    for (const Lag& lag : problem.lags()) {
      if (lag.is_forward() && !lag.is_date()) {
        predecessors_[lag.to.activity].push_back(lag.from.activity);
      }
    }
  }

  Advice Run() && {
    StartAllThatMay();
    for (int i = 0; i < problem_.activity_count(); ++i) {
      if (IsNextInLine(i)) AddWaiting(i);
    }
    std::ranges::stable_sort(advice_.waiting, {}, &Advice::Step::expected_start);
    return std::move(advice_);
  }

 private:
  double now() const { return history_.now; }
  bool IsToCome(double time) const { return time > now() + problem_.instant(); }

  // Only in an order may work be paced by a foreseen link from something that has not started.
  bool AwaitsStartOfReference(const StartRule& rule) const {
    return !history_.TimeOf(StartOf(rule.reference)) &&
           (rule.kind != Kind::kKeepsLink || NeedsDispatcher(problem_, plan_));
  }

  void StartAllThatMay() {
    const std::vector<int> ranking = RankingOf(problem_, plan_);
    std::vector<int> ranks(ranking.size());
    std::set<int> candidates;  // By rank, as are those that lack units.
    std::set<int> short_of_units;
    for (int rank = 0; rank < std::ssize(ranking); ++rank) {
      const int i = ranking[rank];
      ranks[i] = rank;
      if (!history_.HasStarted(i) && unknown_references_[i] == 0) candidates.insert(rank);
    }
    while (!candidates.empty()) {
      const int i = ranking[candidates.extract(candidates.begin()).value()];
      if (const std::vector<Wait> waits = StandingOf(i).waits; !waits.empty()) {
        if (waits.front().cause == Cause::kResource) short_of_units.insert(ranks[i]);
        continue;
      }
      advice_.start_now.push_back({i, now()});
      history_.activities[i].start = now();
      if (!problem_.can_take_time(i)) history_.activities[i].finish = now();
      if (occupancy_.Start(i)) candidates.merge(short_of_units);
      for (const int follower : followers_[i]) {
        if (--unknown_references_[follower] == 0) candidates.insert(ranks[follower]);
      }
    }
  }

  bool IsNextInLine(int i) const {
    if (history_.HasStarted(i)) return false;
    return unknown_references_[i] == 0 ||
           std::ranges::all_of(predecessors_[i], [&](int k) { return history_.HasStarted(k); });
  }

  void AddWaiting(int i) {
    Standing standing = StandingOf(i);
    if (IsToCome(standing.ready) && standing.ready < advice_.ask_again_at.value_or(kInfinity)) {
      advice_.ask_again_at = standing.ready;
    }
    advice_.waiting.push_back({i, outlook_.expected.starts[i], std::move(standing.waits)});
  }

  Standing StandingOf(int i) const {
    Standing standing{.waits = WaitsOfRules(i), .ready = now()};
    std::vector<Wait>& waits = standing.waits;
    for (const Wait& wait : waits) {
      standing.ready = std::max(standing.ready, wait.until.value_or(kInfinity));
    }
    if (standing.ready == kInfinity) return standing;

    const double allowed = standing.ready;
    standing.ready = problem_.timing().Start(i, allowed);
    if (standing.ready > allowed + problem_.instant() &&
        std::ranges::count(waits, Cause::kFinish, &Wait::cause) == 0) {
      waits.push_back({.cause = Cause::kCalendar, .until = standing.ready});
    }
    if (!waits.empty()) return standing;
    for (const Claim& claim : problem_.claims(i)) {
      if (!is_lent_[claim.resource] && !occupancy_.HasRoomFor(i, claim)) {
        waits.push_back({.cause = Cause::kResource, .resource = claim.resource});
      }
    }
    if (waits.empty() && IsHeldByDispatcher(i)) {
      standing.ready = outlook_.expected.starts[i];
      waits.push_back(WaitOfDispatcher(i));
    }
    return standing;
  }

  // What is chosen live, and who gets units that vary, only the dispatcher's outlook tells.
  bool IsHeldByDispatcher(int i) const {
    const auto varies = [&](const Claim& claim) { return problem_.varies(claim.resource); };
    const std::span<const Claim> claims = problem_.claims(i);
    return (plan_.chooses() ? !claims.empty() : std::ranges::any_of(claims, varies)) &&
           outlook_.expected.starts[i] > now() + outlook_.moment;
  }

  Wait WaitOfDispatcher(int i) const {
    const Wait wait =
        AsChangeoverIfItIs(i, {.cause = Cause::kResource, .until = outlook_.expected.starts[i]});
    if (wait.cause == Cause::kChangeover) return wait;
    const std::span<const Claim> claims = problem_.claims(i);
    const auto varies = [&](const Claim& claim) { return problem_.varies(claim.resource); };
    return {.cause = Cause::kResource, .resource = std::ranges::max(claims, {}, varies).resource};
  }

  // Of those for a set time, only the last.
  std::vector<Wait> WaitsOfRules(int i) const {
    std::vector<Wait> waits;
    Wait timed{.cause = Cause::kTime, .until = problem_.activity(i).earliest_start.value_or(0)};
    for (const StartRule* rule : rules_of_[i]) {
      const Wait wait = WaitOf(*rule);
      if (wait.cause == Cause::kTime) {
        if (wait.until > timed.until) timed = wait;
      } else if (IsToCome(wait.until.value_or(kInfinity))) {
        waits.push_back(wait);
      }
    }
    if (IsToCome(*timed.until)) waits.push_back(AsChangeoverIfItIs(i, timed));
    return waits;
  }

  // It may be over.
  Wait WaitOf(const StartRule& rule) const {
    const std::optional<double> start = history_.TimeOf(StartOf(rule.reference));
    const std::optional<double> finish = history_.TimeOf(FinishOf(rule.reference));
    Wait wait{.cause = Cause::kTime, .reference = rule.reference};
    if (rule.kind == Kind::kAfterFinish && !finish) {
      wait.cause = Cause::kFinish;
      wait.resource = ResourceHandedOver(rule.reference, rule.activity);
    } else if (AwaitsStartOfReference(rule)) {
      wait.cause = Cause::kStart;
    } else if (rule.kind == Kind::kKeepsLink) {
      return WaitOfForeseenLink(rule);
    } else {
      if (rule.kind == Kind::kWaitForFinish && !finish) wait.cause = Cause::kFinish;
      wait.until = rule.AllowedAt(problem_, *start, finish.value_or(kInfinity), 0);
    }
    return wait;
  }

  Wait WaitOfForeseenLink(const StartRule& rule) const {
    const Lag& lag = problem_.lags()[problem_.MinLagOf(rule.link)];
    const std::optional<double> actual = history_.TimeOf(lag.from);
    double allowed = problem_.timing().AllowedBy(
        lag, actual.value_or(outlook_.expected.time(lag.from)),
        problem_.activity(rule.activity).duration.PassedWith(kChanceOfLateStart));
    if (!actual)
      allowed = allowed <= now() + outlook_.vagueness ? now() : Pinned(allowed, lag.from);
    return {.cause = Cause::kForeseenLink, .reference = rule.reference, .until = allowed};
  }

  // `time` goes by when `event` is expected. If that is a lead on running work, whose expected
  // finish recedes, it may never come. So it is pinned to the time at which, on average, that lead
  // is taken in full.
  double Pinned(double time, Event event) const {
    const int i = RunningWorkBehind(event);
    if (i == kOrigin || history_.activities[i].remaining) return time;
    const Timing::Shifts& shifts = problem_.timing().shifts(i);
    const double lead = WorkBetween(shifts.pauses ? shifts.calendar : nullptr,
                                    {time, outlook_.expected.finishes[i]});
    const Distribution& duration = problem_.activity(i).duration;
    if (lead <= problem_.instant() || duration.is_fixed()) return time;
    const double start = history_.activities[i].start.value_or(now());
    return std::min(time, problem_.timing().Finish(i, start, TimeExceededBy(duration, lead)));
  }

  // The running activity whose finish is expected to decide the time of `event`, or kOrigin.
  int RunningWorkBehind(Event event) const {
    const Execution& expected = outlook_.expected;
    const auto allowed_at = [&](const StartRule* rule) {
      return rule->AllowedAt(problem_, expected.time(StartOf(rule->reference)),
                             expected.time(FinishOf(rule->reference)),
                             problem_.nominal_durations()[rule->activity]);
    };
    while (event.activity != kOrigin && !history_.HasStarted(event.activity)) {
      if (rules_of_[event.activity].empty()) return kOrigin;
      const StartRule& rule = *std::ranges::max(rules_of_[event.activity], {}, allowed_at);
      event = LagOf(problem_, rule).from;
    }
    return history_.TimeOf(event) ? kOrigin : event.activity;
  }

  // One that both need, unless a link would make `second` wait anyway.
  int ResourceHandedOver(int first, int second) const {
    for (const Claim& claim : problem_.claims(first)) {
      if (FindClaim(problem_.claims(second), claim.resource) == nullptr) continue;
      return std::ranges::count(predecessors_[second], first) == 0 ? claim.resource
                                                                   : Advice::kNoResource;
    }
    return Advice::kNoResource;
  }

  Wait AsChangeoverIfItIs(int i, const Wait& timed) const {
    for (const Claim& claim : problem_.claims(i)) {
      const std::optional<double> end = occupancy_.EndOfChangeover(claim.resource, i);
      if (end && std::abs(*end - *timed.until) <= problem_.instant()) {
        return {.cause = Cause::kChangeover, .resource = claim.resource, .until = timed.until};
      }
    }
    return timed;
  }

  const Problem& problem_;
  const Plan& plan_;
  const Outlook& outlook_;
  History history_;  // With what starts now.
  Occupancy occupancy_;
  const std::vector<bool> is_lent_;
  std::vector<std::vector<const StartRule*>> rules_of_;
  std::vector<std::vector<int>> followers_;     // Those whose rules await an activity's start.
  std::vector<std::vector<int>> predecessors_;  // By forward links.
  std::vector<int> unknown_references_;         // How many starts each one's rules still await.
  Advice advice_;
};

}  // namespace

Advice Advise(const Problem& problem, const History& history, const Plan& plan,
              const Outlook& outlook) {
  return Adviser(problem, history, plan, outlook).Run();
}

}  // namespace ballast
