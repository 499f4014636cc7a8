#include "core/check/rule_guarantees.h"

#include <algorithm>
#include <utility>

#include "core/base/infinity.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;

constexpr double kNoLead = -kInfinity;
constexpr int kReachGrowth = 4;

void Raise(double& value, double floor) { value = std::max(value, floor); }

}  // namespace

RuleGuarantees::RuleGuarantees(const Problem& problem, std::span<const StartRule> rules,
                               std::span<const int> order, DurationRanges ranges, StepMeter& meter,
                               Executor executor)
    : problem_(problem),
      meter_(meter),
      ranges_(std::move(ranges)),
      earliest_(Rehearse(problem, rules, ranges_.shortest, ranges_.longest,
                         executor == Executor::kChooses)),
      latest_(Rehearse(problem, rules, ranges_.longest, ranges_.shortest)),
      order_(order),
      positions_(order.size()),
      has_latest_start_(order.size(), true),
      rules_of_(order.size()),
      waits_for_(order.size()),
      leads_(order.size(), {kNoLead, kNoLead}),
      is_touched_(order.size()) {
  for (int k = 0; k < std::ssize(order_); ++k) positions_[order_[k]] = k;
  for (const StartRule& rule : rules) {
    rules_of_[rule.activity].push_back(rule);
    if (rule.kind == Kind::kWaitForFinish) waits_for_[rule.reference].push_back(rule);
  }
  if (executor == Executor::kFollowsRules) return;
  const auto is_known = [&](const StartRule& rule) { return HasLatestStart(rule.reference); };
  for (const int i : order_) {
    has_latest_start_[i] = problem.model().options(i).size() == 1 && problem.claims(i).empty() &&
                           std::ranges::all_of(rules_of_[i], is_known);
  }
}

// Each step costs more than the one before, and is needed less often.
bool RuleGuarantees::Keeps(const Lag& lag, double slack) {
  if (HasLatestStart(lag.from.activity) &&
      MissOf(problem_, lag, latest_.time(lag.from), earliest_.time(lag.to)) <= slack)
    return true;
  if (lag.from.activity == kOrigin || lag.to.activity == kOrigin) return false;
  const auto is_kept = [&] { return LeadOver(lag.from) >= lag.gap - slack; };
  Begin(lag.to, lag.calendar);
  TraceBackTo(positions_[lag.to.activity]);
  if (is_kept()) return true;
  const int last = positions_[lag.from.activity];
  int first = std::min(last, positions_[lag.to.activity]);
  for (int64_t reach = 1;; reach *= kReachGrowth) {
    TraceBackTo(first);
    if (!is_kept()) Compare(first, last);
    if (is_kept() || first == 0) return is_kept();
    first = static_cast<int>(std::max<int64_t>(0, first - reach));
  }
}

void RuleGuarantees::Begin(Event subject, int calendar) {
  const Calendar* clock = problem_.timing().calendar(calendar);
  if (subject == subject_ && clock == clock_) return;
  for (const int i : touched_) {
    leads_[i] = {kNoLead, kNoLead};
    is_touched_[i] = false;
  }
  touched_.clear();
  subject_ = subject;
  clock_ = clock;
  untraced_ = positions_[subject.activity];
  lead_over_origin_ = 0;
  Touch(subject.activity) =
      subject.end == End::kStart ? Leads{0, kNoLead} : Leads{DurationOf(subject.activity).least, 0};
}

void RuleGuarantees::TraceBackTo(int position) {
  for (; untraced_ >= position; --untraced_) {
    const int activity = order_[untraced_];
    meter_.Count(1 + std::ssize(rules_of_[activity]));
    const double lead = leads_[activity].start;
    if (lead == kNoLead) continue;
    Raise(lead_over_origin_, lead);
    for (const StartRule& rule : rules_of_[activity]) {
      if (rule.kind != Kind::kKeepsLink) Trace(rule, lead);
    }
  }
}

void RuleGuarantees::Trace(const StartRule& rule, double lead) {
  const double delay = DelayOf(rule).least;
  if (rule.reference == kOrigin) return Raise(lead_over_origin_, lead + delay);
  Leads& known = Touch(rule.reference);
  const Span duration = DurationOf(rule.reference);
  if (rule.kind == Kind::kAfterStart) {
    Raise(known.start, lead + delay);
  } else if (rule.kind == Kind::kAfterFinish) {
    Raise(known.start, lead + delay + duration.least);
    Raise(known.finish, lead + delay);
  } else {
    Raise(known.start, lead + std::min(delay, duration.least));
    Raise(known.finish, lead + std::min(0.0, delay - duration.most));
  }
}

void RuleGuarantees::Compare(int first, int last) {
  for (const int activity : order_.subspan(first, last + 1 - first)) {
    meter_.Count(1 + std::ssize(rules_of_[activity]));
    double lead = rules_of_[activity].empty() ? lead_over_origin_ : kInfinity;
    for (const StartRule& rule : rules_of_[activity]) lead = std::min(lead, LeadOver(rule));
    lead = LeadOverStart(activity, lead);
    if (lead > kNoLead) Raise(Touch(activity).start, lead);
  }
}

// An activity with a calendar may wait on after its rules allow it.
double RuleGuarantees::LeadOverStart(int activity, double lead_over_rules) const {
  if (!has_latest_start_[activity]) return kNoLead;
  const Timing::Shifts& own = problem_.timing().shifts(activity);
  if (own.calendar == nullptr) return lead_over_rules;
  if (own.room > 0) return kNoLead;
  if (IsCounted(own.calendar)) return lead_over_rules;
  // It does not wait past a working instant, such as a start on the same calendar.
  const bool is_open = clock_ == nullptr && subject_.end == End::kStart &&
                       own.calendar == problem_.timing().shifts(subject_.activity).calendar;
  return is_open && lead_over_rules >= 0 ? 0 : kNoLead;
}

double RuleGuarantees::LeadOver(const StartRule& rule) const {
  if (rule.kind == Kind::kKeepsLink) return kNoLead;
  const double delay = DelayOf(rule).most;
  const double over_start = LeadOver(StartOf(rule.reference)) - delay;
  if (rule.kind == Kind::kAfterStart) return over_start;
  const double over_finish = LeadOver(FinishOf(rule.reference));
  if (rule.kind == Kind::kAfterFinish) return over_finish - delay;
  double lead = std::max(over_finish, over_start);
  for (const StartRule& wait : waits_for_[rule.reference]) {
    Raise(lead, leads_[wait.activity].start + std::min(0.0, DelayOf(wait).least - delay));
  }
  return lead;
}

double RuleGuarantees::LeadOver(Event event) const {
  if (event.activity == kOrigin) return lead_over_origin_;
  const Leads& known = leads_[event.activity];
  if (event.end == End::kStart) return known.start;
  return std::max(known.finish, known.start - DurationOf(event.activity).most);
}

bool RuleGuarantees::IsCounted(const Calendar* calendar) const {
  return calendar == clock_ || (calendar != nullptr && clock_ != nullptr && *calendar == *clock_);
}

// Working time takes at least as long as elapsed time. No more is known of two different clocks.
RuleGuarantees::Span RuleGuarantees::Counted(Span length, const Calendar* calendar) const {
  if (length.most == 0 || IsCounted(calendar)) return length;
  return {clock_ == nullptr ? length.least : 0, calendar == nullptr ? length.most : kInfinity};
}

RuleGuarantees::Span RuleGuarantees::DelayOf(const StartRule& rule) const {
  return Counted({rule.delay, rule.delay}, problem_.timing().calendar(rule.calendar));
}

RuleGuarantees::Span RuleGuarantees::DurationOf(int activity) const {
  const Timing::Shifts& own = problem_.timing().shifts(activity);
  return Counted({ranges_.shortest[activity], ranges_.longest[activity]},
                 own.pauses ? own.calendar : nullptr);
}

RuleGuarantees::Leads& RuleGuarantees::Touch(int activity) {
  if (!is_touched_[activity]) touched_.push_back(activity);
  is_touched_[activity] = true;
  return leads_[activity];
}

}  // namespace ballast
