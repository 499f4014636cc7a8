#include "core/replan/waivers.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/check/plan_check.h"
#include "core/conflict/proof_view.h"
#include "core/conflict/prover.h"
#include "core/plan/order.h"
#include "core/plan/timetable.h"
#include "core/replan/luck.h"
#include "core/replan/translation.h"
#include "core/temporal/temporal_network.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr int64_t kDecisions = 5'000;

// Those of `activities` that a short proof shows to have no timetable in any modes, or none.
std::vector<int> FindClash(const Problem& problem, std::span<const int> activities,
                           const std::vector<bool>& left_out, const Deadline& deadline) {
  const ProofView view(problem);
  Subproblem part = SubproblemOf(view.problem(), activities, /*with_dates=*/true);
  std::erase_if(part.gaps, [&](Subproblem::Gap gap) { return left_out[gap.lag]; });
  Prover prover(view.problem(), {.deadline = deadline, .decisions = kDecisions});
  return prover.Decide(part).culprits;
}

bool IsProvenInfeasible(const Problem& problem, const Deadline& deadline) {
  const std::vector<bool> none(problem.lags().size());
  return !FindClash(problem, AllActivities(problem), none, deadline).empty();
}

// Gives each activity the least time, and the fewest breaks, that any of its modes has.
Problem AtBest(const Problem& problem) {
  ProblemData data = problem.data();
  for (Activity& activity : data.activities) {
    for (const Mode& mode : activity.modes) {
      if (mode.duration.nominal() < activity.duration.nominal()) activity.duration = mode.duration;
      if (mode.calendar != activity.calendar) activity.calendar = kElapsed;
    }
  }
  return Problem(std::move(data));
}

// Whether `lag` is missed by more than `tolerance`, if its ends come at these times.
bool IsMissed(const Problem& problem, const Lag& lag, double from, double to, double tolerance) {
  const Timing& timing = problem.timing();
  const Calendar* paced_on = nullptr;
  if (lag.is_foreseen && lag.to.end == End::kFinish && timing.shifts(lag.to.activity).pauses) {
    paced_on = timing.shifts(lag.to.activity).calendar;
  }
  return WorkBetween(paced_on, {to, timing.Earliest(lag, from)}) > tolerance;
}

// As early as the lags of `problem` and `edges` allow. Nothing if they contradict one another.
std::optional<Execution> EarliestTimes(const Problem& problem, std::span<const Edge> edges) {
  TemporalNetwork network(problem);
  if (!network.Reset(problem.planning_durations(), edges)) return std::nullopt;
  Execution times;
  for (int i = 0; i < problem.activity_count(); ++i) {
    times.starts.push_back(network.time(StartOf(i)));
    times.finishes.push_back(network.finish(i));
  }
  return times;
}

// By its rules and priorities if they are complete, and otherwise by its order alone.
std::optional<Execution> NominalTimes(const Problem& problem, Plan plan) {
  if ((plan.rules.empty() && !plan.dispatches()) || CheckRules(problem, plan)) {
    return EarliestTimes(problem, WithChangeovers(problem, plan.edges));
  }
  return Execute(problem, plan);
}

// The lags among `left_out` that are missed at nominal durations even when, without them,
// everything is as early as it can be: in any modes, or else under `plan`.
std::vector<int> MissedAtBest(const Problem& whole, const History& history,
                              const std::vector<bool>& left_out, const Plan* plan = nullptr) {
  Residual residual = ResidualOf(whole, history, left_out);
  const Translation translation{whole, history, residual};
  Problem& rest = residual.problem;
  std::optional<Execution> times;
  if (plan != nullptr) {
    Plan left = translation.ToResidual(*plan);
    if (rest.uses(kChoices)) rest = rest.InModes(left.modes);
    times = NominalTimes(rest, std::move(left));
  } else {
    if (rest.uses(kChoices)) rest = AtBest(rest);
    times = EarliestTimes(rest, {});
  }
  if (!times) return {};
  times = translation.ToWhole(*times);
  // Finished work that still holds something is planned as lasting an instant.
  const double tolerance = rest.tolerance() + (rest.uses(kHolds) ? rest.instant() : 0);
  std::vector<int> missed;
  for (int k = 0; k < std::ssize(whole.lags()); ++k) {
    const Lag& lag = whole.lags()[k];
    if (left_out[k] &&
        IsMissed(whole, lag, times->time(lag.from), times->time(lag.to), tolerance)) {
      missed.push_back(k);
    }
  }
  return missed;
}

// The lags of `problem` that may be part of `conflict`, those whose change is known to remove it
// first.
std::vector<int> LagsOf(const Conflict& conflict, const Problem& problem) {
  std::vector<int> lags;
  lags.reserve(conflict.lag_remedies.size());
  for (const Conflict::LagRemedy& remedy : conflict.lag_remedies) lags.push_back(remedy.lag);
  std::vector<bool> has_activity(problem.activity_count());
  std::vector<bool> has_link(problem.data().links.size());
  for (const int i : conflict.activities) has_activity[i] = true;
  for (const int link : conflict.links) has_link[link] = true;
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    const Lag& lag = problem.lags()[k];
    if ((lag.is_date() ? has_activity : has_link)[lag.source]) lags.push_back(k);
  }
  return lags;
}

}  // namespace

Waivers::Waivers(const Problem& whole, const History& history)
    : whole_(whole),
      history_(history),
      waivable_(whole.lags().size()),
      waived_(waivable_),
      lost_(waivable_) {
  if (!history.HasBegun()) return;
  std::vector<bool> left_out;
  for (int k = 0; k < std::ssize(whole.lags()); ++k) {
    const int to = whole.lags()[k].to.activity;
    waivable_[k] = to == kOrigin || history.HasStarted(to);
    left_out.push_back(to == kOrigin || TouchesStartedWork(k));
  }
  for (const int k : MissedAtBest(whole, history, waivable_)) {
    const Lag& lag = whole.lags()[k];
    waived_[k] = true;
    lost_[k] = history.TimeOf(lag.from) && history.TimeOf(lag.to);
  }
  if (lost_ != waived_) {
    for (const int k : MissedWithAnyLuck(nullptr)) lost_[k] = waived_[k];
  }

  const History no_past{.activities = std::vector<Actuals>(whole.activity_count())};
  for (const int k : MissedAtBest(whole, no_past, left_out)) {
    const bool is_in_doubt = waived_[k] && !lost_[k];
    if (!TouchesStartedWork(k) && !is_in_doubt) waivable_[k] = waived_[k] = lost_[k] = false;
  }
}

std::vector<int> Waivers::InDoubt() const {
  std::vector<int> lags;
  for (int k = 0; k < std::ssize(waived_); ++k) {
    if (waived_[k] && !lost_[k]) lags.push_back(k);
  }
  return lags;
}

void Waivers::WaiveWhatResourcesPrevent(const Deadline& deadline) {
  const Residual residual = ResidualOf(whole_, history_, waived_);
  const std::vector<int> open = Open(residual);
  if (open.empty() || !IsProvenInfeasible(residual.problem, deadline)) return;
  const std::vector<int> clash =
      ClashWithoutThePast(AllActivities(residual.problem), residual, deadline);
  for (const Subproblem::Gap gap : SubproblemOf(whole_, clash, /*with_dates=*/true).gaps) {
    waivable_[gap.lag] = false;
  }
  if (!clash.empty()) return;
  for (const int k : open) waived_[k] = true;
  Restore(open, deadline);
}

// Takes back the waivers of as many of `lags` as it can, halving a set that is proven not to hold.
void Waivers::Restore(std::span<const int> lags, const Deadline& deadline) {
  for (const int k : lags) waived_[k] = false;
  if (!IsProvenInfeasible(ResidualOf(whole_, history_, waived_).problem, deadline)) return;
  for (const int k : lags) waived_[k] = true;
  if (lags.size() == 1) return;
  Restore(lags.first(lags.size() / 2), deadline);
  Restore(lags.subspan(lags.size() / 2), deadline);
}

bool Waivers::WaiveOneOf(const Conflict& conflict, const Residual& residual,
                         const Deadline& deadline) {
  for (const int lag : LagsOf(conflict, residual.problem)) {
    const int k = residual.whole_lags[lag];
    if (k == Residual::kNone || !waivable_[k]) continue;
    if (!ClashWithoutThePast(conflict.activities, residual, deadline).empty()) return false;
    waived_[k] = true;
    return true;
  }
  return false;
}

bool Waivers::WaiveMissedBy(const Plan& plan, const Residual& residual, const Deadline& deadline) {
  std::vector<int> missed = MissedAtBest(whole_, history_, waivable_, &plan);
  std::erase_if(missed, [&](int k) { return waived_[k]; });
  if (missed.empty()) return false;
  const bool has_no_order = lost_ != waived_ || IsProvenInfeasible(residual.problem, deadline);
  if (!has_no_order ||
      !ClashWithoutThePast(AllActivities(residual.problem), residual, deadline).empty()) {
    return false;
  }
  for (const int k : missed) waived_[k] = true;
  return true;
}

std::vector<bool> Waivers::GivenUpBy(const Plan& plan, const Deadline& deadline) const {
  std::vector<bool> given_up = lost_;
  if (waivable_ == lost_) return given_up;
  for (const int k : MissedWithAnyLuck(&plan)) given_up[k] = true;
  if (given_up == lost_ || (lost_ != waived_ && !LeavesRoomForLuck(whole_, history_))) {
    return given_up;
  }
  const auto fails_with_luck = [&](std::span<const int> lags) {
    const Situation lucky = WithLuck(whole_, history_, 1, lags);
    return IsProvenInfeasible(ResidualOf(lucky.problem, lucky.history, lost_).problem, deadline);
  };
  const std::vector<int> open = Open(ResidualOf(whole_, history_, lost_));
  return fails_with_luck({}) && fails_with_luck(open) ? given_up : lost_;
}

Warnings DescribeGivenUp(const Problem& whole, const History& history,
                         const std::vector<bool>& given_up) {
  constexpr int kMostDescribed = 50;
  Warnings warnings;
  int count = 0;
  for (int k = 0; k < std::ssize(given_up); ++k) {
    if (!given_up[k] || ++count > kMostDescribed) continue;
    const Lag& lag = whole.lags()[k];
    const bool is_over = history.TimeOf(lag.from) && history.TimeOf(lag.to);
    warnings.push_back({Warning::Code::kLagGivenUp,
                        absl::StrCat(is_over ? "Already broken" : "No longer possible",
                                     ", and left out of the plan: ", DescribeLag(whole, lag), "."),
                        IdsOf(whole, std::array{lag.from.activity, lag.to.activity})});
  }
  if (count > kMostDescribed) {
    warnings.push_back({Warning::Code::kLagGivenUp,
                        absl::StrCat(count - kMostDescribed,
                                     " more lags and dates are broken or no longer possible.")});
  }
  return warnings;
}

bool Waivers::TouchesStartedWork(int lag) const {
  return history_.HasStarted(whole_.lags()[lag].from.activity) ||
         history_.HasStarted(whole_.lags()[lag].to.activity);
}

// The lags of the whole problem that are in `residual`, and may be waived.
std::vector<int> Waivers::Open(const Residual& residual) const {
  std::vector<int> open;
  for (const int k : residual.whole_lags) {
    if (k != Residual::kNone && waivable_[k]) open.push_back(k);
  }
  return open;
}

// As `MissedAtBest`, but for any durations. All work at its shortest is best for a lag, except that
// one into a finish wants that work at its longest.
std::vector<int> Waivers::MissedWithAnyLuck(const Plan* plan) const {
  const auto missed_with_luck = [&](std::span<const int> lags) {
    const Situation lucky = WithLuck(whole_, history_, 1, lags);
    return MissedAtBest(lucky.problem, lucky.history, waivable_, plan);
  };
  std::vector<int> missed = missed_with_luck({});
  if (missed.empty()) return missed;
  const std::vector<int> again = missed_with_luck(missed);
  std::erase_if(missed, [&](int k) { return !std::ranges::binary_search(again, k); });
  return missed;
}

// Activities of the whole problem, among `culprits`, that have not started and could not have kept
// the lags that are still in force even from time 0.
std::vector<int> Waivers::ClashWithoutThePast(std::span<const int> culprits,
                                              const Residual& residual,
                                              const Deadline& deadline) const {
  std::vector<int> unstarted;
  for (const int position : culprits) {
    const int i = residual.whole_activities[position];
    if (i != Residual::kNone && !history_.HasStarted(i)) unstarted.push_back(i);
  }
  if (unstarted.empty()) return {};
  return FindClash(whole_, unstarted, waived_, deadline);
}

}  // namespace ballast
