#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast {

// The earliest starts that a problem's lags and dates and a set of edges allow, for given
// durations. Edges can be added one at a time; each costs only the starts that it moves.
//
// Times are exact under calendars too. But there, a cycle of lags that does not fit now may fit
// later, so a failure only means that no timetable was found soon.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class TemporalNetwork {
 public:
  explicit TemporalNetwork(const Problem& problem);

  // Starts afresh. Returns false if no timetable keeps everything, and then only another `Reset`
  // may follow.
  bool Reset(std::span<const double> durations, std::span<const Edge> edges);

  // Adds `edge`, which joins two activities, and returns true, or changes nothing if no timetable
  // would be left.
  bool Post(const Edge& edge);

  // After a failed `Post`: the edges on the cycle, or the path to a date, that refused it.
  std::span<const Edge> obstacles() const { return obstacles_; }

  // Takes out an edge that is in the network. Only under calendars can it fail, as `Reset` does.
  bool Remove(const Edge& edge);

  std::span<const double> starts() const { return starts_; }
  double finish(int activity) const {
    return has_calendars_ ? finishes_[activity] : starts_[activity] + durations_[activity];
  }
  double time(Event event) const {
    return event.end == End::kStart ? starts_[event.activity] : finish(event.activity);
  }
  double Makespan() const;

  // The earliest time at which the last successful `Post` changed the timetable.
  double changed_from() const { return changed_from_; }

  // For each activity, the longest path from its start to the end of the project. A latest start or
  // finish counts as an end of its own. Under calendars, each step is as long as it is now. Valid
  // until the next call.
  std::span<const double> ComputeTails();

 private:
  enum Direction : uint8_t { kForward, kBackward };

  struct Arc {
    int other;
    int source;  // A position in `Problem::lags()`, or the complement of one in `edges_`.
    double gap;  // From start to start, calendars aside.

    bool is_edge() const { return source < 0; }
  };

  // What last raised an activity's time.
  struct Cause {
    int activity = kOrigin;
    int source = 0;  // As in `Arc`.
  };

  struct Change {
    int activity;
    double start;
  };

  void SetDurations(std::span<const double> durations);
  Arc ArcOf(const Edge& edge) const;
  void AddArcs(const Edge& edge);
  double Allowed(int from, int to, const Arc& arc) const;
  double AllowedOnCalendars(int from, int to, int source) const;
  void SetStart(int activity, double start);
  bool SortTopologically();
  bool ComputeStarts();
  template <typename Raise>
  bool Settle(Direction direction, Raise raise);
  bool CausesFormCycle();
  bool Push(int activity, double start, Cause cause, int fixed);
  void CollectObstacles(int fixed, Cause last_cause);
  void Enqueue(int activity);

  const Problem& problem_;
  const bool has_calendars_;
  bool gaps_depend_on_durations_ = false;
  std::vector<double> durations_;
  std::vector<double> releases_;
  std::vector<const Lag*> latest_dates_;
  std::vector<double> latest_starts_;
  std::vector<Edge> edges_;        // Also those that have been removed.
  std::vector<Edge> dated_edges_;  // Those from time 0.

  // By direction and activity: the lags' arcs, then the edges'.
  std::array<std::vector<std::vector<Arc>>, 2> arcs_;
  std::array<std::vector<int>, 2> lag_arc_counts_;

  std::vector<double> starts_;
  std::vector<double> finishes_;  // Only with calendars.
  std::vector<double> tails_;
  std::vector<Cause> causes_;
  std::vector<Edge> obstacles_;
  double changed_from_ = 0;

  std::vector<int> order_;
  std::vector<int> queue_;
  std::vector<int> marks_;
  std::vector<uint8_t> queued_;
  std::vector<Change> trail_;
};

}  // namespace ballast
