#include "tests/support/timetable_oracle.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace ballast {
namespace {

constexpr double kError = 1e-9;
constexpr double kInstant = 1e-6;

double Time(const Problem& problem, std::span<const double> starts, Event event) {
  if (event.activity == kOrigin) return 0;
  const bool finish = event.end == End::kFinish;
  return starts[event.activity] + (finish ? problem.nominal_durations()[event.activity] : 0);
}

double Miss(const Problem& problem, std::span<const double> starts, const Lag& lag) {
  return Time(problem, starts, lag.from) + lag.gap - Time(problem, starts, lag.to);
}

std::optional<std::vector<double>> EarliestStarts(const Problem& problem,
                                                  std::span<const Lag> lags) {
  std::vector<double> starts(problem.activity_count());
  for (int pass = 0; pass <= problem.activity_count(); ++pass) {
    bool moved = false;
    for (const Lag& lag : lags) {
      const double miss = Miss(problem, starts, lag);
      if (miss <= kError) continue;
      if (lag.to.activity == kOrigin) return std::nullopt;
      starts[lag.to.activity] += miss;
      moved = true;
    }
    if (!moved) return starts;
  }
  return std::nullopt;
}

// Whether `next` may start on the units of `claim`.
bool IsOver(const Problem& problem, std::span<const double> starts, double instant,
            const Claim& claim, int next) {
  const double wait = claim.release.end == End::kStart ? instant : 0;
  return claim.release == StartOf(next) ||
         Time(problem, starts, claim.release) + wait <= starts[next] + instant / 2;
}

// Adds some of `others` to `users`, none over before another starts, until they need over `room`.
template <typename Overlap, typename Units>
bool Crowd(std::span<const int> others, int room, Overlap overlap, Units units,
           std::vector<int>& users) {
  int total = 0;
  for (const int i : others) total += units(i);
  for (size_t k = 0; k < others.size() && room >= 0 && total > room; ++k) {
    const int next = others[k];
    if (!std::ranges::all_of(users, [&](int i) { return overlap(i, next); })) continue;
    users.push_back(next);
    if (Crowd(others.subspan(k + 1), room - units(next), overlap, units, users)) return true;
    users.pop_back();
  }
  return room < 0;
}

struct Overload {
  int resource;
  std::vector<int> users;
};

std::optional<Overload> FindOverload(const Problem& problem, std::span<const double> starts,
                                     double instant) {
  for (int last = 0; last < problem.activity_count(); ++last) {
    for (const Claim& own : problem.claims(last)) {
      const auto claim = [&](int i) { return FindClaim(problem.claims(i), own.resource); };
      const auto units = [&](int i) { return claim(i)->units; };
      const auto overlap = [&](int i, int j) {
        return !IsOver(problem, starts, instant, *claim(i), j) &&
               !IsOver(problem, starts, instant, *claim(j), i);
      };
      std::vector<int> others;
      for (int i = 0; i < problem.activity_count(); ++i) {
        if (i != last && claim(i) != nullptr && starts[i] <= starts[last] && overlap(i, last)) {
          others.push_back(i);
        }
      }
      Overload overload{own.resource, {last}};
      const int room = problem.capacity(own.resource) - own.units;
      if (Crowd(others, room, overlap, units, overload.users)) return overload;
    }
  }
  return std::nullopt;
}

bool CanExtend(const Problem& problem, std::vector<Lag>& lags) {
  const std::optional<std::vector<double>> starts = EarliestStarts(problem, lags);
  if (!starts) return false;
  const std::optional<Overload> overload = FindOverload(problem, *starts, kInstant);
  if (!overload) return true;
  for (const int first : overload->users) {
    const Event release = FindClaim(problem.claims(first), overload->resource)->release;
    for (const int second : overload->users) {
      const double wait = release.end == End::kStart ? kInstant : 0;
      lags.push_back({.from = release, .to = StartOf(second), .gap = wait});
      if (CanExtend(problem, lags)) return true;
      lags.pop_back();
    }
  }
  return false;
}

bool KeepsBudgets(const ProblemData& data) {
  std::vector<int> spent(data.resources.size());
  for (const Activity& activity : data.activities) {
    for (const auto [r, units] : activity.demands) {
      spent[r] += units;
      if (data.resources[r].is_consumable && spent[r] > data.resources[r].capacity) return false;
    }
  }
  return true;
}

bool CanChoose(ProblemData& data, size_t first, bool (*has_timetable)(const ProblemData&)) {
  if (first == data.activities.size()) return KeepsBudgets(data) && has_timetable(data);
  Activity& activity = data.activities[first];
  for (int mode = 0; mode < std::ssize(activity.modes); ++mode) {
    activity.SetMode(mode);
    if (CanChoose(data, first + 1, has_timetable)) return true;
  }
  return activity.modes.empty() && CanChoose(data, first + 1, has_timetable);
}

// Whether the activities up to `last` keep the lags among them, and the one machine.
bool Fits(const Problem& problem, std::span<const double> starts, int last) {
  const Timing& timing = problem.timing();
  const auto time = [&](Event event) {
    const int i = event.activity;
    if (i == kOrigin) return 0.0;
    return event.end == End::kStart ? starts[i]
                                    : timing.Finish(i, starts[i], problem.nominal_durations()[i]);
  };
  for (const Lag& lag : problem.lags()) {
    if (std::max(lag.from.activity, lag.to.activity) != last) continue;
    if (timing.Earliest(lag, time(lag.from)) > time(lag.to) + kInstant) return false;
  }
  for (int i = 0; i < last; ++i) {
    if (problem.claims(i).empty() || problem.claims(last).empty()) continue;
    if (time(FinishOf(i)) > starts[last] && time(FinishOf(last)) > starts[i]) return false;
  }
  return timing.Start(last, starts[last]) == starts[last];
}

bool CanPlace(const Problem& problem, std::vector<double>& starts, int next) {
  constexpr int kHours = 24;
  if (next == problem.activity_count()) return true;
  for (int hour = 0; hour < kHours; ++hour) {
    starts[next] = hour;
    if (Fits(problem, starts, next) && CanPlace(problem, starts, next + 1)) return true;
  }
  return false;
}

bool Contains(const std::vector<int>& list, int value) {
  return std::ranges::count(list, value) > 0;
}

}  // namespace

bool HasTimetable(const ProblemData& data) {
  const Problem problem(data);
  std::vector<Lag> lags(problem.lags().begin(), problem.lags().end());
  for (Lag& lag : lags) {
    if (lag.is_missable() && problem.uses(kHolds)) lag.gap -= 100 * kInstant;
  }
  return CanExtend(problem, lags);
}

bool HasTimetableInSomeModes(ProblemData data) { return CanChoose(data, 0, HasTimetable); }

bool HasTimetableInWholeHours(ProblemData data) {
  return CanChoose(data, 0, [](const ProblemData& chosen) {
    std::vector<double> starts(chosen.activities.size());
    return CanPlace(Problem(chosen), starts, 0);
  });
}

bool IsTimetable(const Problem& problem, std::span<const double> starts) {
  return std::ranges::all_of(starts, [](double start) { return start >= 0; }) &&
         std::ranges::all_of(
             problem.lags(),
             [&](const Lag& lag) { return Miss(problem, starts, lag) <= problem.tolerance(); }) &&
         !FindOverload(problem, starts, problem.instant());
}

ProblemData Isolate(ProblemData data, const Conflict& conflict) {
  const auto is_in = [&](int activity) { return Contains(conflict.activities, activity); };
  const auto is_other = [&](Demand demand) {
    return !Contains(conflict.resources, demand.resource);
  };
  std::vector<Link> links;
  for (const int k : conflict.links) {
    const Link& link = data.links[k];
    if (is_in(link.from.activity) && is_in(link.to.activity)) links.push_back(link);
  }
  for (int i = 0; i < std::ssize(data.activities); ++i) {
    Activity& activity = data.activities[i];
    if (!is_in(i)) activity = {};
    std::erase_if(activity.demands, is_other);
    for (Mode& mode : activity.modes) std::erase_if(mode.demands, is_other);
    std::erase_if(activity.holds, [&](Hold hold) {
      return !is_in(hold.until.activity) || !Contains(conflict.resources, hold.resource);
    });
    // A hold says by itself that its end comes after the work.
    for (const Hold& hold : activity.holds) links.push_back({FinishOf(i), hold.until});
  }
  data.links = links;
  return data;
}

ProblemData WithLag(const Problem& problem, int index, double value) {
  ProblemData data = problem.data();
  const Lag& lag = problem.lags()[index];
  switch (lag.kind) {
    case Lag::Kind::kMinLag:
      data.links[lag.source].min_lag = value;
      break;
    case Lag::Kind::kMaxLag:
      data.links[lag.source].max_lag = value;
      break;
    case Lag::Kind::kEarliestStart:
      data.activities[lag.source].earliest_start = value;
      break;
    case Lag::Kind::kLatestStart:
      data.activities[lag.source].latest_start = value;
      break;
    case Lag::Kind::kLatestFinish:
      data.activities[lag.source].latest_finish = value;
      break;
  }
  return data;
}

}  // namespace ballast
