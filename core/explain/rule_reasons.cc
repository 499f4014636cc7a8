// A rule is there for whatever asks as much of its activity: a link, a date, a changeover or an
// edge. One that asks more than all of those holds work back.

#include "core/explain/rule_reasons.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "core/plan/dispatch/floor.h"
#include "core/temporal/components.h"
#include "core/temporal/implied_orders.h"

namespace ballast {
namespace {

using Kind = RuleReason::Kind;

// That an activity starts no earlier than some time after an event.
struct Requirement {
  std::pair<int, int> ends() const { return {activity, IndexOf(from)}; }

  int activity;
  Event from;
  double delay;
  int calendar;
  RuleReason reason;
};

class RuleExplainer {
 public:
  RuleExplainer(const Problem& problem, const History& history, const Plan& plan,
                std::span<const Usage> usages)
      : problem_(problem), history_(history), plan_(plan), usages_(usages) {
    for (int i = 0; i < problem.activity_count(); ++i)
      Require({i, Event(), history.now, kElapsed, {Kind::kImplied}});
    for (const Lag& lag : problem.lags()) {
      if (!lag.is_forward()) continue;
      const bool is_frozen = !lag.is_date() && problem.data().links[lag.source].is_frozen;
      Require({lag.to.activity,
               lag.from,
               lag.gap,
               lag.calendar,
               {is_frozen ? Kind::kFreeze : Kind::kLink}});
    }
    const std::vector<bool> is_ordered = OrderedResources(problem, plan);
    for (int r = 0; r < problem.resource_count(); ++r) {
      if (is_ordered[r] && !problem.data().resources[r].is_consumable) NoteSequence(r);
    }
    for (const Edge& edge : plan.edges) {
      if (const std::optional<RuleReason> reason = Handover(edge.from(), edge.successor))
        Require({edge.successor, edge.from(), 0, kElapsed, *reason});
    }
    std::ranges::sort(requirements_, {}, [](const Requirement& required) {
      return std::pair(required.ends(), required.reason.kind);
    });
  }

  std::vector<RuleReason> Explain(const Deadline& deadline) const {
    std::vector<RuleReason> reasons;
    std::vector<int> doubtful;  // Rules that only keep an order, which others may imply.
    for (const StartRule& rule : plan_.rules) {
      reasons.push_back(ReasonFor(rule));
      if (reasons.back().kind == Kind::kHoldBack && rule.delay == 0 && rule.reference != kOrigin &&
          rule.kind != StartRule::Kind::kWaitForFinish) {
        doubtful.push_back(static_cast<int>(reasons.size()) - 1);
      }
    }
    if (doubtful.empty()) return reasons;
    const std::vector<bool> is_implied = FindImplied(doubtful, deadline);
    for (size_t k = 0; k < doubtful.size(); ++k) {
      const StartRule& rule = plan_.rules[doubtful[k]];
      if (is_implied[k])
        reasons[doubtful[k]] =
            Handover(rule.awaited(), rule.activity).value_or(RuleReason{Kind::kImplied});
    }
    return reasons;
  }

 private:
  // What counts from the past is a date.
  void Require(Requirement required) {
    if (const std::optional<double> time = history_.TimeOf(required.from)) {
      required.delay = problem_.timing().After(*time, required.delay, required.calendar);
      required.from = Event();
      required.calendar = kElapsed;
    }
    requirements_.push_back(required);
  }

  void NoteSequence(int resource) {
    const std::vector<Usage::Use>& sequence = usages_[resource].sequence;
    int64_t total = 0;
    for (const Usage::Use& use : sequence) total += use.claim.units;
    Event released;
    for (const auto& [i, claim, span, changeover] : sequence) {
      if (total > problem_.capacity(resource))
        releases_.insert(
            {IndexOf(claim.release), {resource, span.end, claim.release != FinishOf(i)}});
      const Event from = std::exchange(released, claim.release);
      if (!changeover) continue;
      const RuleReason reason{Kind::kChangeover, resource};
      Require(history_.TimeOf(from)
                  ? Requirement{i, Event(), changeover->span.end, kElapsed, reason}
                  : Requirement{i, from, changeover->time,
                                problem_.data().resources[resource].calendar, reason});
    }
  }

  // Of the resources that `event` releases and `activity` needs, the one that is fullest then.
  std::optional<RuleReason> Handover(Event event, int activity) const {
    std::optional<RuleReason> reason;
    double fullest = 0;
    for (auto [next, end] = releases_.equal_range(IndexOf(event)); next != end; ++next) {
      const auto [resource, time, is_held] = next->second;
      const Claim* claim = FindClaim(problem_.claims(activity), resource);
      if (claim == nullptr) continue;
      const double fullness =
          static_cast<double>(usages_[resource].LoadBefore(time) + claim->units) /
          std::max(1, problem_.capacity(resource));
      if (fullness > fullest) reason = {is_held ? Kind::kHold : Kind::kResource, resource};
      fullest = std::max(fullest, fullness);
    }
    return reason;
  }

  RuleReason ReasonFor(StartRule rule) const {
    if (history_.HasStarted(rule.activity)) return {Kind::kImplied};
    if (rule.kind == StartRule::Kind::kKeepsLink) return {Kind::kLink};
    const std::optional<double> time = history_.TimeOf(rule.awaited());
    if (rule.kind == StartRule::Kind::kWaitForFinish) return {Kind::kHoldBack};
    if (time) {
      rule = {rule.activity, kOrigin, StartRule::Kind::kAfterStart,
              problem_.timing().After(*time, rule.delay, rule.calendar)};
    }
    const std::pair ends(rule.activity, IndexOf(rule.awaited()));
    for (auto next = std::ranges::lower_bound(requirements_, ends, {}, &Requirement::ends);
         next != requirements_.end() && next->ends() == ends; ++next) {
      // Working time takes at least as long to pass as elapsed time, but not the reverse.
      const double asked = time ? problem_.timing().Start(rule.activity, next->delay) : next->delay;
      if (rule.delay <= asked + problem_.tolerance() &&
          (rule.delay == 0 || rule.calendar == kElapsed || rule.calendar == next->calendar)) {
        return next->reason;
      }
    }
    return {Kind::kHoldBack};
  }

  // For each of these rules, whether the requirements keep it.
  std::vector<bool> FindImplied(std::span<const int> rules, const Deadline& deadline) const {
    std::vector<StartAfter> orders;
    std::vector<std::pair<int, int>> arcs = StartOrderArcs(problem_, plan_.edges);
    for (const int k : rules) {
      orders.push_back({plan_.rules[k].awaited(), plan_.rules[k].activity, /*is_doubtful=*/true});
      arcs.emplace_back(plan_.rules[k].reference, plan_.rules[k].activity);
    }
    for (const Requirement& required : requirements_) {
      if (required.from.activity != kOrigin)
        orders.push_back({required.from, required.activity, false});
    }
    StepMeter meter(deadline);
    return FindImpliedOrders(orders, FindComponents(problem_.activity_count(), arcs).of, meter);
  }

  struct Release {
    int resource;
    double time;
    bool is_held;
  };

  const Problem& problem_;
  const History& history_;
  const Plan& plan_;
  const std::span<const Usage> usages_;
  std::multimap<int, Release> releases_;  // By event, of the resources that can run short.
  std::vector<Requirement> requirements_;
};

}  // namespace

std::vector<RuleReason> ExplainRules(const Problem& problem, const History& history,
                                     const Plan& plan, std::span<const Usage> usages,
                                     const Deadline& deadline) {
  return RuleExplainer(problem, history, plan, usages).Explain(deadline);
}

}  // namespace ballast
