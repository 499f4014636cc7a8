#include "core/paper/decoder.h"

#include <algorithm>
#include <utility>

#include "core/base/infinity.h"

namespace ballast::paper {
namespace {

constexpr double kMeanDurationsOfReach = 2;
constexpr int kDraws = 4;

// A real-valued draw never lands on an end of its range, which tight lags need. So the range is
// widened by this share on each side, and the draw is clamped back.
constexpr double kOverhang = 0.25;

bool LagsFollowLists(const Problem& problem, const Precedence& precedence) {
  return std::ranges::all_of(problem.lags(), [&](const Lag& lag) {
    return lag.is_date() || precedence.Precedes(lag.from.activity, lag.to.activity);
  });
}

}  // namespace

std::optional<Decoder> Decoder::Create(const Problem& problem, const Precedence& precedence,
                                       std::span<const Edge> posted, const Deadline& deadline) {
  std::optional<StartWindows> windows =
      StartWindows::Create(problem, problem.planning_durations(), posted, deadline);
  if (!windows) return std::nullopt;
  return Decoder(problem, precedence, *std::move(windows));
}

Decoder::Decoder(const Problem& problem, const Precedence& precedence, StartWindows windows)
    : problem_(&problem),
      windows_(std::move(windows)),
      lags_follow_lists_(LagsFollowLists(problem, precedence)),
      profiles_(problem.resource_count()),
      starts_(problem.activity_count()) {
  for (const double duration : problem.planning_durations()) {
    reach_ += kMeanDurationsOfReach * duration / problem.activity_count();
  }
}

std::optional<int> Decoder::Decode(std::span<const int> list, Random& random,
                                   const Deadline& deadline) {
  constexpr int kActivitiesPerPoll = 32;
  windows_.Reset();
  for (Profile& profile : profiles_) profile = {{-kInfinity, 0}};
  int placed = 0;
  for (const int activity : list) {
    if (++placed % kActivitiesPerPoll == 0 && deadline.Expired()) return activity;
    const std::optional<double> start = DrawStart(activity, random);
    if (!start) return activity;
    starts_[activity] = *start;
    Occupy(activity, *start);
    if (lags_follow_lists_) {
      windows_.FixInOrder(activity, *start);
    } else if (!windows_.Fix(activity, *start, deadline)) {
      return activity;
    }
  }
  return std::nullopt;
}

std::optional<double> Decoder::DrawStart(int activity, Random& random) const {
  const double earliest = windows_.earliest(activity);
  const double latest = windows_.latest(activity);
  const double width = std::clamp(latest - earliest, 0.0, reach_);
  for (int draw = 0; draw < kDraws; ++draw) {
    const double share = std::clamp(random.Uniform(-kOverhang, 1 + kOverhang), 0.0, 1.0);
    const double start = earliest + share * width;
    if (!EndOfClash(activity, start)) return start;
  }
  for (double start = earliest; start <= latest + 2 * problem_->tolerance();) {
    const std::optional<double> end = EndOfClash(activity, start);
    if (!end) return start;
    start = *end;
  }
  return std::nullopt;
}

// If the activity does not fit at `start`, a later time before which it cannot.
std::optional<double> Decoder::EndOfClash(int activity, double start) const {
  const double release = Release(activity, start);
  for (const Claim& demand : problem_->claims(activity)) {
    const Profile& profile = profiles_[demand.resource];
    const int room = problem_->capacity(demand.resource) - demand.units;
    // The last step has no load, and a demand is never above capacity.
    for (auto step = std::ranges::upper_bound(profile, start, {}, &Step::time) - 1;
         step + 1 != profile.end() && step->time < release; ++step) {
      if (step->load > room) return (step + 1)->time + problem_->tolerance();
    }
  }
  return std::nullopt;
}

// A hair before the finish, so that rounding cannot make back-to-back activities clash.
double Decoder::Release(int activity, double start) const {
  return start + problem_->planning_durations()[activity] - problem_->tolerance();
}

void Decoder::Occupy(int activity, double start) {
  for (const Claim& demand : problem_->claims(activity)) {
    Profile& profile = profiles_[demand.resource];
    const auto step_at = [&profile](double time) {
      auto step = std::ranges::lower_bound(profile, time, {}, &Step::time);
      if (step == profile.end() || step->time > time) {
        step = profile.insert(step, {time, (step - 1)->load});
      }
      return step - profile.begin();
    };
    const auto first = step_at(start);
    const auto last = step_at(Release(activity, start));
    for (auto k = first; k < last; ++k) profile[k].load += demand.units;
  }
}

}  // namespace ballast::paper
