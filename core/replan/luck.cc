#include "core/replan/luck.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ballast {
namespace {

// A duration with no upper limit is taken to be no longer than it is with this chance.
constexpr double kFarTail = 1e-9;

double Farthest(const Distribution& time) {
  return std::isfinite(time.Max()) ? time.Max() : time.PassedWith(kFarTail);
}

void Shorten(Distribution& duration, double share) {
  duration = duration.WithNominal(std::lerp(duration.nominal(), duration.Min(), share));
}

// What only risk events can reach is stated as a fixed time.
Distribution Lengthened(const Problem& problem, int activity, const Distribution& remaining,
                        double share) {
  const double own = Farthest(remaining);
  double longest = own;
  for (const RiskEvent& event : problem.data().risk_events) {
    if (event.probability == 0 || std::ranges::count(event.activities, activity) == 0) continue;
    longest += Farthest(event.delay) * (event.is_relative ? own : 1);
  }
  const double time = std::lerp(remaining.nominal(), longest, share);
  return time <= own ? remaining.WithNominal(time) : Distribution(Fixed{time});
}

}  // namespace

bool LeavesRoomForLuck(const Problem& problem, const History& history) {
  const auto is_fixed = [](const Mode& mode) { return mode.duration.is_fixed(); };
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (history.HasFinished(i)) continue;
    const Activity& activity = problem.activity(i);
    if (!history.activities[i].remaining.value_or(activity.duration).is_fixed() ||
        (!history.HasStarted(i) && !std::ranges::all_of(activity.modes, is_fixed))) {
      return true;
    }
  }
  return std::ranges::any_of(problem.data().risk_events,
                             [](const RiskEvent& event) { return !event.activities.empty(); });
}

Situation WithLuck(const Problem& problem, const History& history, double share,
                   std::span<const int> lags) {
  ProblemData data = problem.data();
  for (Activity& activity : data.activities) {
    Shorten(activity.duration, share);
    for (Mode& mode : activity.modes) Shorten(mode.duration, share);
  }
  History lucky = history;
  for (Actuals& actuals : lucky.activities) {
    if (actuals.remaining) Shorten(*actuals.remaining, share);
  }
  for (const int k : lags) {
    const auto [i, end] = problem.lags()[k].to;
    if (end != End::kFinish) continue;
    if (const std::optional<Distribution>& remaining = history.activities[i].remaining) {
      lucky.activities[i].remaining = Lengthened(problem, i, *remaining, share);
    }
  }
  return {Problem(std::move(data)), std::move(lucky)};
}

}  // namespace ballast
