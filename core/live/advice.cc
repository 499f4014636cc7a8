#include "core/live/advice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "core/base/infinity.h"
#include "core/live/occupancy.h"
#include "core/plan/dispatch/floor.h"
#include "core/replan/setups.h"

namespace ballast {
namespace {

using Wait = Advice::Wait;
using Cause = Wait::Cause;
using Kind = StartRule::Kind;
using enum Dispatcher::Standing;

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
    if (outlook_.turn) FollowTurn(*outlook_.turn);
    ChangeOver();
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

  void FollowTurn(const Dispatcher::Turn& turn) {
    AskAgainBy(turn.next_event);
    for (int i = 0; i < problem_.activity_count(); ++i) {
      if (turn.standings[i] == kHasMachines) advice_.chosen.push_back(i);
      if (history_.IsRunning(i) && (turn.standings[i] == kPaused || LacksUnits(i)))
        advice_.pause_now.push_back(i);
    }
  }

  // To a dispatcher this is a break, since the activity's calendar leaves such times out.
  bool LacksUnits(int i) const {
    const auto is_absent = [&](const Claim& claim) {
      const Availability& availability = problem_.data().resources[claim.resource].availability;
      return availability.varies() &&
             availability.At(now() + problem_.instant()).units < claim.units;
    };
    return problem_.timing().shifts(i).pauses && IsToCome(problem_.timing().Start(i, now())) &&
           std::ranges::any_of(problem_.claims(i), is_absent);
  }

  void ChangeOver() {
    if (!problem_.uses(kChangeovers)) return;
    std::vector<int> queue = advice_.chosen;
    if (!plan_.chooses()) {
      queue.resize(problem_.activity_count());
      std::iota(queue.begin(), queue.end(), 0);
      const Execution& expected = outlook_.expected;
      std::ranges::sort(queue, {},
                        [&](int i) { return std::pair(expected.starts[i], expected.finishes[i]); });
    }
    for (const Handoff handoff : NextUsers(problem_, history_, queue)) {
      const std::optional<Changeover> changeover =
          NextChangeover(problem_, history_, handoff, now());
      if (!changeover) continue;
      advice_.changeovers.push_back(*changeover);
      AskAgainBy(changeover->span.start);
    }
  }

  bool IsNextInLine(int i) const {
    if (history_.HasStarted(i)) return false;
    return unknown_references_[i] == 0 ||
           std::ranges::all_of(predecessors_[i], [&](int k) { return history_.HasStarted(k); });
  }

  void AskAgainBy(double time) {
    if (IsToCome(time) && time < advice_.ask_again_at.value_or(kInfinity))
      advice_.ask_again_at = time;
  }

  void AddWaiting(int i) {
    Standing standing = StandingOf(i);
    AskAgainBy(standing.ready);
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
    if (waits.empty() && IsHeldByDispatcher(i)) waits.push_back(WaitOfDispatcher(i));
    return standing;
  }

  // The first of its claims that varies, or else null.
  const Claim* VaryingClaimOf(int i) const {
    const std::span<const Claim> claims = problem_.claims(i);
    const auto found = std::ranges::find_if(
        claims, [&](const Claim& claim) { return problem_.varies(claim.resource); });
    return found == claims.end() ? nullptr : &*found;
  }

  // What is chosen live, and who gets units that vary, only the dispatcher's turn tells.
  bool IsHeldByDispatcher(int i) const {
    return (plan_.chooses() ? !problem_.claims(i).empty() : VaryingClaimOf(i) != nullptr) &&
           outlook_.turn.value().standings[i] != kStarted;
  }

  Wait WaitOfDispatcher(int i) const {
    if (const std::optional<Wait> wait = WaitForChangeover(i)) return *wait;
    const Claim* varying = VaryingClaimOf(i);
    const bool lacks_machines = plan_.chooses() && outlook_.turn.value().standings[i] == kWaits;
    const auto scarcity = [&](const Claim& claim) { return problem_.capacity(claim.resource); };
    return {.cause = Cause::kResource,
            .resource = varying != nullptr && !lacks_machines
                            ? varying->resource
                            : std::ranges::min(problem_.claims(i), {}, scarcity).resource};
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
    if (!IsToCome(*timed.until)) return waits;
    const std::optional<Wait> changeover = WaitForChangeover(i);
    waits.push_back(
        changeover && changeover->until >= *timed.until - problem_.instant() ? *changeover : timed);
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

  // For the one that ends last, if any is going on.
  std::optional<Wait> WaitForChangeover(int i) const {
    std::optional<Wait> wait;
    for (const Changeover& changeover : advice_.changeovers) {
      if (changeover.activity == i && IsToCome(changeover.span.end) &&
          (!wait || changeover.span.end > wait->until))
        wait = {.cause = Cause::kChangeover,
                .resource = changeover.resource,
                .until = changeover.span.end};
    }
    return wait;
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
