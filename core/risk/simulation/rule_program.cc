#include "core/risk/simulation/rule_program.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "core/risk/rounding.h"

namespace ballast {
namespace {

// Rules are derived at planning durations, in doubles, so a tight lag can be off by this many of
// the problem's tolerances.
constexpr double kDerivationError = 64;

// The periods listed for the kernel, in each table and in all. Later times take a slower path.
constexpr int kMostPeriodsInTable = 1 << 14;
constexpr int kMostPeriodsInTables = 1 << 20;

}  // namespace

template <typename Real>
RuleProgram<Real>::RuleProgram(const Problem& problem, DurationRows layout)
    : problem_(&problem),
      layout_(layout),
      work_(problem.activity_count()),
      uses_by_checks_(problem.activity_count()) {
  if (problem.data().calendars)
    table_of_calendar_.assign(problem.data().calendars->size(), kNoTable);
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    FollowMode(i);
    if (!activity.due) continue;
    dues_.push_back({IndexOf(FinishOf(i)), static_cast<Real>(*activity.due),
                     static_cast<Real>(activity.weight)});
  }
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    if (problem.lags()[k].is_missable()) AddCheck(k);
  }
  std::ranges::stable_sort(checks_, {}, &Check::late_activity);
  Load(std::span<const StartRule>());
}

template <typename Real>
void RuleProgram<Real>::FollowMode(int activity) {
  const Option& option = problem_->option(activity);
  const Timing::Shifts& shifts = problem_->timing().shifts(activity);
  const int option_row = problem_->model().first_option(activity) + problem_->mode(activity);
  work_[activity] = {.duration_row = layout_ == DurationRows::kByOption ? option_row : activity,
                     .table = TableOf(option.calendar),
                     .pauses = shifts.pauses,
                     .is_fixed = !option.is_uncertain(),
                     .duration = static_cast<Real>(option.nominal),
                     .room = static_cast<Real>(shifts.room)};
  dispatch_table_.reset();
  dispatcher_.reset();
}

template <typename Real>
int16_t RuleProgram<Real>::TableOf(int calendar) {
  const Calendar* counted = problem_->timing().calendar(calendar);
  if (counted == nullptr) return kNoTable;
  int16_t& table = table_of_calendar_[calendar];
  if (table == kNoTable && tables_.size() < std::numeric_limits<int16_t>::max()) {
    table = static_cast<int16_t>(tables_.size());
    const int share = kMostPeriodsInTables / static_cast<int>(table_of_calendar_.size());
    tables_.emplace_back(*counted, problem_->horizon(), std::clamp(share, 1, kMostPeriodsInTable));
  }
  return table;
}

template <typename Real>
void RuleProgram<Real>::AddCheck(int position) {
  const Lag& lag = problem_->lags()[position];
  const auto row_of = [&, table = TableOf(lag.calendar)](Event event) {
    if (event.activity != kOrigin && event.end == End::kStart) {
      uses_by_checks_[event.activity] = kStartIsRead;
    }
    if (table == kNoTable) return IndexOf(event);
    conversions_.push_back({IndexOf(event), table});
    return row_count() - 1;
  };
  checks_.push_back({.lag = position,
                     .late_activity = lag.from.activity,
                     .from_row = row_of(lag.from),
                     .to_row = row_of(lag.to)});
}

template <typename Real>
void RuleProgram<Real>::Load(const Plan& plan, int scenarios_at_once) {
  if (NeedsDispatcher(*problem_, plan) &&
      (scenarios_at_once < kScenariosDispatchedTogether || !IsQuickerInLanes(*problem_, plan))) {
    kernel_ = Kernel::kEvents;
    if (dispatcher_ && dispatcher_->Suits(plan)) return dispatcher_->Load(plan);
    dispatcher_ =
        std::make_unique<Dispatcher>(*problem_, plan, SampledDurations(*problem_, layout_));
    return;
  }
  Load(plan.rules);
  if (!plan.dispatches()) return;
  if (!dispatch_table_) dispatch_table_ = std::make_unique<DispatchTable<Real>>(*problem_, plan);
  dispatch_table_->Load(plan);
  kernel_ = Kernel::kDispatchInLanes;
  if (checks_.empty() && tables_.empty()) return;
  // Resources can make a path of any activities.
  if (std::is_same_v<Real, double>) std::ranges::fill(depths_, UncertainWork(*problem_));
  AllowForRounding();
}

template <typename Real>
void RuleProgram<Real>::Load(std::span<const StartRule> rules) {
  kernel_ = Kernel::kRules;
  LoadTerms(rules);
  steps_.clear();
  last_rows_.clear();
  for (int i = 0; i < problem_->activity_count(); ++i) {
    if ((uses_[i] & kHasRules) == 0) steps_.push_back({i, 0});
    if ((uses_[i] & kFinishIsAwaited) == 0) last_rows_.push_back(IndexOf(FinishOf(i)));
  }
  // Without a branch, which the uneven counts of rules would make hard to predict.
  size_t step = steps_.size();
  steps_.resize(problem_->activity_count());
  for (int k = 0; k < std::ssize(rules); ++k) {
    step += k > 0 && rules[k].activity != rules[k - 1].activity ? 1 : 0;
    steps_[step] = {rules[k].activity, k + 1};
  }
  if (checks_.empty() && tables_.empty()) return;
  MeasureDepths(rules);
  AllowForRounding();
}

template <typename Real>
void RuleProgram<Real>::LoadTerms(std::span<const StartRule> rules) {
  uses_ = uses_by_checks_;
  counts_work_ = false;
  terms_.resize(rules.size());
  uint8_t* const uses = uses_.data();
  Term* term = terms_.data();
  for (const StartRule& rule : rules) {
    uses[rule.activity] |= kHasRules;
    if (rule.kind == StartRule::Kind::kKeepsLink) {
      *term++ = TermKeeping(problem_->lags()[problem_->MinLagOf(rule.link)]);
      continue;
    }
    const bool after_finish = rule.kind == StartRule::Kind::kAfterFinish;
    const bool waits = rule.kind == StartRule::Kind::kWaitForFinish;
    *term = {.row = IndexOf({rule.reference, after_finish ? End::kFinish : End::kStart}),
             .kind = waits ? Term::Kind::kUnlessFinished : Term::Kind::kAfter,
             .table = kNoTable,
             .delay = static_cast<Real>(rule.delay)};
    if (rule.calendar != kElapsed && rule.delay > Calendar::kSlack) {
      term->table = TableOf(rule.calendar);
      counts_work_ = true;
    }
    ++term;
    if (rule.reference != kOrigin) {
      uses[rule.reference] |= after_finish ? kFinishIsAwaited : kStartIsRead;
    }
  }
}

template <typename Real>
typename RuleProgram<Real>::Term RuleProgram<Real>::TermKeeping(const Lag& lag) {
  if (lag.from.end == End::kStart) uses_[lag.from.activity] |= kStartIsRead;
  return {.row = IndexOf(lag.from),
          .kind = lag.to.end == End::kFinish ? Term::Kind::kBeforeFinish : Term::Kind::kAfter,
          .table = std::abs(lag.gap) > Calendar::kSlack ? TableOf(lag.calendar) : kNoTable,
          .delay = static_cast<Real>(lag.gap)};
}

template <typename Real>
void RuleProgram<Real>::MeasureDepths(std::span<const StartRule> rules) {
  constexpr bool kInFloats = std::is_same_v<Real, float>;
  const auto own_depth = [&](int i) {
    if (kInFloats) return 1.0;
    return work_[i].is_fixed ? 0 : problem_->nominal_durations()[i] + problem_->spread(i);
  };
  depths_.assign(problem_->activity_count() + 1, 0);
  for (int i = 0; !kInFloats && i < problem_->activity_count(); ++i) depths_[i + 1] = own_depth(i);
  for (const StartRule& rule : rules) {
    double& depth = depths_[rule.activity + 1];
    depth = std::max(depth, depths_[rule.reference + 1] + own_depth(rule.activity));
  }
}

// A lag is often exactly tight, and work often ends exactly with a period. Rounding alone would
// then decide whether the one is missed, and whether the other goes on after the weekend.
//
// In doubles, only the uncertain durations were rounded, so each time is within one rounding of the
// work that led to it, however late the clock. In floats every sum rounds, but only those after the
// paths to a lag's two ends have parted can matter: two for each level between the ends, and some
// to spare.
template <typename Real>
void RuleProgram<Real>::AllowForRounding() {
  constexpr bool kInFloats = std::is_same_v<Real, float>;
  constexpr int kRoundings = kInFloats ? 24 : 4;
  slack_ = static_cast<Real>(Calendar::kSlack +
                             (kInFloats ? 0 : 2 * kFloatRounding * std::ranges::max(depths_)));
  const double exact_error =
      kDerivationError * problem_->tolerance() + (tables_.empty() ? 0 : 2 * slack_);
  for (Check& check : checks_) {
    const Lag& lag = problem_->lags()[check.lag];
    const auto [shallow, deep] =
        std::minmax(depths_[lag.from.activity + 1], depths_[lag.to.activity + 1]);
    const double share = (kRoundings + (kInFloats ? 2 * (deep - shallow) : 0)) * kFloatRounding;
    const double gap = lag.gap - exact_error;
    check.shrink = static_cast<Real>(1 - share);
    check.gap = static_cast<Real>(gap - share * std::max(gap, 0.0));
    check.firm_gap = static_cast<Real>(gap - share * deep);
  }
}

template class RuleProgram<float>;
template class RuleProgram<double>;

}  // namespace ballast
