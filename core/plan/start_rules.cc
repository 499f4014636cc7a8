#include "core/plan/start_rules.h"

#include <algorithm>
#include <utility>

#include "core/base/infinity.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;

constexpr double kNothing = -kInfinity;

bool IsPlain(const StartRule& rule) {
  return rule.kind != Kind::kKeepsLink && rule.calendar == kElapsed;
}

}  // namespace

RuleDeriver::RuleDeriver(const Problem& problem, Deadline deadline)
    : problem_(problem),
      graph_(problem, std::move(deadline)),
      rules_by_activity_(problem.activity_count()),
      guarantees_(problem.activity_count() + 1) {
  std::vector<std::pair<int, int>> ties;
  for (const Lag& lag : problem.lags()) {
    const int reference = lag.from.activity;
    if (lag.is_missable() || (reference == kOrigin && lag.gap <= 0)) continue;
    link_rules_.push_back(RuleFor(lag));
    if (reference != kOrigin && lag.is_forward() && lag.gap <= problem.tolerance() &&
        !(lag.from.end == End::kFinish && problem.can_take_time(reference))) {
      ties.emplace_back(reference, lag.to.activity);
    }
  }
  const Components tied = FindComponents(problem.activity_count(), ties);
  for (const int group : tied.of) leaders_.push_back(tied.members[group].front());
  if (problem.has_missable_lags() && problem.uses(kCalendars | kForeseenLinks)) {
    dated_waits_.emplace(problem, leaders_);
  }
}

bool RuleDeriver::Derive(std::span<const Edge> edges, std::span<Cover> covers,
                         std::vector<StartRule>& rules) {
  waits_.clear();
  if (!problem_.has_missable_lags()) return Assemble(edges, rules);
  // Sums cannot tell how early a break lets work begin, and a timetable can.
  if (dated_waits_ && !problem_.has_uncertainty() && FollowTimetable(edges, *dated_waits_, rules)) {
    return true;
  }
  const LeadGraph::Outcome outcome = graph_.FindWaits(edges, covers, waits_);
  if (outcome == LeadGraph::Outcome::kInterrupted) {
    std::ranges::copy(NominalCovers(problem_), covers.begin());
    DatedWaits waits(problem_, leaders_);
    return FollowTimetable(edges, waits, rules);
  }
  const bool is_assembled = outcome == LeadGraph::Outcome::kFound && Assemble(edges, rules);
  if (!dated_waits_) return is_assembled;
  if (is_assembled && dated_waits_->Protect(covers, rules)) return true;
  return FollowTimetable(edges, *dated_waits_, rules);
}

bool RuleDeriver::FollowTimetable(std::span<const Edge> edges, DatedWaits& waits,
                                  std::vector<StartRule>& rules) {
  waits_.clear();
  return Assemble(edges, rules) && waits.FollowTimetable(edges, rules);
}

std::vector<StartRule> RuleDeriver::LinkRules(std::span<const Edge> edges) {
  waits_.clear();
  std::vector<StartRule> rules;
  Assemble(edges, rules);
  return rules;
}

// Makes rules of the edges, the links and `waits_`.
bool RuleDeriver::Assemble(std::span<const Edge> edges, std::vector<StartRule>& rules) {
  for (int i = 0; i < problem_.activity_count(); ++i) {
    rules_by_activity_[i].clear();
    if (leaders_[i] != i) rules_by_activity_[i].push_back({i, leaders_[i], Kind::kAfterStart, 0});
  }
  for (const Edge& edge : edges) Add(RuleFor(edge));
  for (const StartRule& rule : link_rules_) Add(rule);
  for (const StartRule& rule : waits_) Add(rule);
  if (!SortByReferences()) return false;

  rules.clear();
  for (Guarantee& guarantee : guarantees_) guarantee.holder = kOrigin;
  for (const int activity : order_) KeepEssentialRules(activity, rules);
  return true;
}

bool RuleDeriver::Derive(Plan& plan, std::span<Cover> covers) {
  if (!Derive(plan.edges, covers, plan.rules)) return false;
  // The rules cannot see work pause for lack of units.
  plan.keeps_every_lag = problem_.uses(kAvailability)
                             ? !problem_.can_miss()
                             : !dated_waits_ && CoversEverything(problem_, covers);
  return true;
}

inline void RuleDeriver::Add(StartRule rule) {
  rule.activity = leaders_[rule.activity];
  const bool kept_by_tie =
      rule.reference != kOrigin && leaders_[rule.reference] == rule.activity &&
      rule.delay <= problem_.tolerance() &&
      (rule.kind == Kind::kAfterStart || problem_.planning_durations()[rule.reference] == 0);
  if (!kept_by_tie) rules_by_activity_[rule.activity].push_back(rule);
}

// Puts each activity in `order_` after all that its rules refer to. False if they form a cycle.
bool RuleDeriver::SortByReferences() {
  const int count = problem_.activity_count();
  referrers_.assign(count, 0);
  for (const auto& rules : rules_by_activity_) {
    for (const StartRule& rule : rules) {
      if (rule.reference != kOrigin) ++referrers_[rule.reference];
    }
  }
  order_.clear();
  for (int i = count - 1; i >= 0; --i) {
    if (referrers_[i] == 0) order_.push_back(i);
  }
  for (size_t next = 0; next < order_.size(); ++next) {
    for (const StartRule& rule : rules_by_activity_[order_[next]]) {
      if (rule.reference != kOrigin && --referrers_[rule.reference] == 0) {
        order_.push_back(rule.reference);
      }
    }
  }
  std::ranges::reverse(order_);
  return std::ssize(order_) == count;
}

// Appends the activity's rules, less those that follow, for any durations, from another of its own
// or from one of its own and one of that rule's reference.
void RuleDeriver::KeepEssentialRules(int activity, std::vector<StartRule>& rules) {
  const std::vector<StartRule>& own = rules_by_activity_[activity];
  LearnFromReferences(activity);
  // Working time takes at least as long as elapsed time, but nothing is known to outlast it.
  for (const StartRule& rule : own) {
    if (IsPlain(rule)) continue;
    if (rule.kind != Kind::kKeepsLink) Learn(activity, rule, 0);
    rules.push_back(rule);
  }
  // A rule can only follow from one of the same kind or of a kind before it here.
  const size_t first = rules.size();
  for (const Kind kind : {Kind::kAfterFinish, Kind::kAfterStart, Kind::kWaitForFinish}) {
    for (const StartRule& rule : own) {
      if (rule.kind != kind || !IsPlain(rule)) continue;
      if (GuaranteeOf(activity, rule.reference).Implies(rule, problem_.tolerance())) continue;
      Learn(activity, rule, 0);
      rules.push_back(rule);
    }
  }
  // Of two with the same kind and reference, the weaker may have come first.
  const auto is_outdone = [&](const StartRule& rule) {
    const Guarantee& known = GuaranteeOf(activity, rule.reference);
    if (rule.kind == Kind::kWaitForFinish) return known.wait > rule.delay;
    return (rule.kind == Kind::kAfterStart ? known.after_start : known.after_finish) > rule.delay;
  };
  rules.erase(std::remove_if(rules.begin() + first, rules.end(), is_outdone), rules.end());
}

inline void RuleDeriver::LearnFromReferences(int activity) {
  for (const StartRule& rule : rules_by_activity_[activity]) {
    if (rule.reference == kOrigin || rule.kind == Kind::kKeepsLink) continue;
    const double least_delay = rule.kind == Kind::kWaitForFinish ? 0 : rule.delay;
    for (const StartRule& earlier : rules_by_activity_[rule.reference]) {
      if (earlier.kind != Kind::kKeepsLink) Learn(activity, earlier, least_delay);
    }
  }
}

inline RuleDeriver::Guarantee& RuleDeriver::GuaranteeOf(int activity, int reference) {
  Guarantee& guarantee = guarantees_[reference + 1];
  if (guarantee.holder != activity) guarantee = {kNothing, kNothing, kNothing, activity};
  return guarantee;
}

// Notes that `activity` starts at least `further_delay` after the time that `rule` allows.
inline void RuleDeriver::Learn(int activity, const StartRule& rule, double further_delay) {
  Guarantee& known = GuaranteeOf(activity, rule.reference);
  const double delay = rule.delay + further_delay;
  if (rule.kind == Kind::kWaitForFinish) {
    known.wait = std::max(known.wait, delay);
    known.after_start = std::max(known.after_start, further_delay);
    return;
  }
  known.after_start = std::max(known.after_start, delay);
  if (rule.kind == Kind::kAfterFinish) known.after_finish = std::max(known.after_finish, delay);
}

bool RuleDeriver::Guarantee::Implies(const StartRule& rule, double tolerance) const {
  const double needed = rule.delay - tolerance;
  if (rule.kind == Kind::kAfterFinish) return after_finish >= needed;
  if (rule.kind == Kind::kAfterStart) return after_start >= needed;
  return after_finish >= 0 || std::max(after_start, wait) >= needed;
}

}  // namespace ballast
