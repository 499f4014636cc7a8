#include "core/check/obstruction.h"

#include <algorithm>
#include <utility>

#include "core/temporal/components.h"

namespace ballast {
namespace {

constexpr int kNone = -1;

// Bound the time and the memory, in all and for each lag and edge.
constexpr int kMostSweeps = 1000;
constexpr size_t kMostMoves = 500'000;
constexpr size_t kMostMovesForADuty = 32;

void SortUnique(std::vector<int>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

// Bellman and Ford's method, in sweeps that go up and down a near-topological order. Every step
// errs on the early side, so the starts never pass those of any timetable.
class EarliestTimetable {
 public:
  EarliestTimetable(const Problem& problem, std::span<const Edge> edges)
      : problem_(problem),
        timing_(problem.timing()),
        // An instant that passes the end of a shift could cost a weekend.
        durations_(problem.uses(kCalendars) ? problem.nominal_durations()
                                            : problem.planning_durations()),
        rounding_(problem.uses(kCalendars) ? 0 : problem.tolerance() / 2),
        duties_(problem.lags().begin(), problem.lags().end()),
        duties_from_(problem.activity_count() + 1),
        last_moves_(problem.activity_count(), kNone),
        is_stale_(problem.activity_count(), true) {
    for (const Edge& edge : edges) {
      duties_.push_back({edge.from(), StartOf(edge.successor), edge.delay, Lag::Kind::kMinLag,
                         kNone, edge.calendar});
    }
    for (int k = 0; k < std::ssize(duties_); ++k) {
      duties_from_[duties_[k].from.activity - kOrigin].push_back(k);
    }
    for (int i = 0; i < problem.activity_count(); ++i) starts_.push_back(timing_.Start(i, 0));
  }

  std::optional<Obstruction> Settle(StepMeter& meter) && {
    std::vector<int> order = SweepOrder();
    const size_t most_moves = kMostMoves + kMostMovesForADuty * duties_.size();
    Follow(kOrigin);
    for (int sweep = 0; sweep < kMostSweeps && moves_.size() <= most_moves; ++sweep) {
      const size_t moved = moves_.size();
      for (const int i : order) {
        if (is_stale_[i]) Follow(i);
      }
      if (moves_.size() == moved) return FindMissedDate(/*is_final=*/true);
      if (std::optional<Obstruction> cycle = FindCycle()) return cycle;
      meter.Count(std::ssize(order) + std::ssize(duties_));
      if (meter.is_out_of_time()) break;
      std::ranges::reverse(order);
    }
    return FindMissedDate(/*is_final=*/false);
  }

 private:
  // A duty that made a start later, and the move that had put the duty's other end where it was.
  struct Move {
    int duty;
    int cause;
  };

  std::vector<int> SweepOrder() const {
    std::vector<std::pair<int, int>> arcs;
    for (const Lag& duty : duties_) {
      if (!duty.is_date() && duty.from.activity != kOrigin &&
          (duty.is_forward() || StartToStartGap(duty, durations_) > 0)) {
        arcs.emplace_back(duty.from.activity, duty.to.activity);
      }
    }
    std::vector<int> order;
    for (const auto& members : FindComponents(problem_.activity_count(), arcs).members) {
      order.insert(order.end(), members.begin(), members.end());
    }
    return order;
  }

  double TimeOf(Event event) const {
    if (event.activity == kOrigin) return 0;
    const double start = starts_[event.activity];
    if (event.end == End::kStart) return start;
    return timing_.Finish(event.activity, start, durations_[event.activity]);
  }

  int LastMoveOf(int activity) const { return activity == kOrigin ? kNone : last_moves_[activity]; }

  void Follow(int activity) {
    if (activity != kOrigin) is_stale_[activity] = false;
    for (const int k : duties_from_[activity - kOrigin]) {
      const Lag& duty = duties_[k];
      const int i = duty.to.activity;
      if (i == kOrigin) continue;
      double start = timing_.Earliest(duty, TimeOf(duty.from));
      if (duty.to.end == End::kFinish) start = timing_.LatestStart(i, start, durations_[i]);
      if (start <= starts_[i] + problem_.tolerance()) continue;
      starts_[i] = timing_.Start(i, start - rounding_);
      moves_.push_back({k, LastMoveOf(activity)});
      last_moves_[i] = static_cast<int>(moves_.size()) - 1;
      is_stale_[i] = true;
    }
  }

  // Where times add up, starts that have last moved each other will never stop. With a calendar
  // among them, they may fit further on.
  std::optional<Obstruction> FindCycle() const {
    const auto mover = [&](int i) {
      if (last_moves_[i] == kNone || timing_.shifts(i).calendar != nullptr) return kOrigin;
      const Lag& duty = duties_[moves_[last_moves_[i]].duty];
      return timing_.calendar(duty.calendar) == nullptr ? duty.from.activity : kOrigin;
    };
    std::vector<int> walks(starts_.size(), kNone);
    for (int first = 0; first < std::ssize(walks); ++first) {
      int i = first;
      for (; i != kOrigin && walks[i] == kNone; i = mover(i)) walks[i] = first;
      if (i == kOrigin || walks[i] != first) continue;
      std::vector<int> cycle;
      for (; std::exchange(walks[i], kNone) != kNone; i = mover(i)) {
        cycle.push_back(moves_[last_moves_[i]].duty);
      }
      return ObstructionOf(std::move(cycle));
    }
    return std::nullopt;
  }

  bool IsMissed(const Lag& duty) const {
    const double slack = problem_.tolerance() + (problem_.uses(kCalendars) ? Calendar::kSlack : 0);
    return timing_.Earliest(duty, TimeOf(duty.from)) > TimeOf(duty.to) + slack;
  }

  std::optional<Obstruction> FindMissedDate(bool is_final) const {
    for (int k = 0; k < std::ssize(duties_); ++k) {
      const Lag& date = duties_[k];
      if (date.to.activity != kOrigin || !IsMissed(date)) continue;
      std::vector<int> path = {k};
      for (int m = LastMoveOf(date.from.activity); m != kNone; m = moves_[m].cause) {
        path.push_back(moves_[m].duty);
      }
      Obstruction obstruction = ObstructionOf(std::move(path));
      const auto is_among = [&](Event event) {
        return event.activity == kOrigin ||
               std::ranges::binary_search(obstruction.activities, event.activity);
      };
      const auto missed = std::ranges::count_if(duties_, [&](const Lag& duty) {
        return is_among(duty.from) && is_among(duty.to) && IsMissed(duty);
      });
      obstruction.date = {k, TimeOf(date.from), is_final, missed == 1};
      return obstruction;
    }
    return std::nullopt;
  }

  Obstruction ObstructionOf(std::vector<int> duties) const {
    SortUnique(duties);
    Obstruction obstruction;
    const int lag_count = static_cast<int>(problem_.lags().size());
    for (const int k : duties) {
      if (k < lag_count) obstruction.lags.push_back(k);
      if (k >= lag_count) obstruction.edges.push_back(k - lag_count);
      const int i = duties_[k].from.activity;
      if (i != kOrigin) obstruction.activities.push_back(i);
    }
    SortUnique(obstruction.activities);
    return obstruction;
  }

  const Problem& problem_;
  const Timing& timing_;
  const std::span<const double> durations_;
  const double rounding_;    // Taken off each step, so that a long path cannot build it up.
  std::vector<Lag> duties_;  // The lags, and then the edges.
  std::vector<std::vector<int>> duties_from_;  // By activity, after time 0.
  std::vector<double> starts_;
  std::vector<Move> moves_;
  std::vector<int> last_moves_;
  std::vector<bool> is_stale_;  // Whether it has moved since its duties were followed.
};

}  // namespace

std::optional<Obstruction> FindObstruction(const Problem& problem, std::span<const Edge> edges,
                                           StepMeter& meter) {
  return EarliestTimetable(problem, edges).Settle(meter);
}

}  // namespace ballast
