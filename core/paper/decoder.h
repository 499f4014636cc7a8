#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/paper/precedence.h"
#include "core/paper/start_windows.h"
#include "core/temporal/edge.h"

namespace ballast::paper {

// Gives the activities of a list random start times that keep every lag, date and capacity at
// planning durations (section 5).
//
// The paper leaves the horizon and the retries open. Here each draw reaches two mean durations
// past the activity's earliest start; when four draws all clash, the earliest time that fits is
// taken. So an activity fails only if nothing in its window fits.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class Decoder {
 public:
  // A decoder that keeps the `posted` edges too, for lists that respect `precedence` and them.
  // Nothing if they cannot hold with the lags, or if the deadline passes.
  static std::optional<Decoder> Create(const Problem& problem, const Precedence& precedence,
                                       std::span<const Edge> posted, const Deadline& deadline);

  // Returns the first activity that was not placed, or nothing if `starts` now holds a timetable.
  // It gives up when the deadline passes.
  std::optional<int> Decode(std::span<const int> list, Random& random, const Deadline& deadline);

  std::span<const double> starts() const { return starts_; }

 private:
  // A resource's load from this time until the next step.
  struct Step {
    double time;
    int load;
  };
  using Profile = std::vector<Step>;

  Decoder(const Problem& problem, const Precedence& precedence, StartWindows windows);

  std::optional<double> DrawStart(int activity, Random& random) const;
  std::optional<double> EndOfClash(int activity, double start) const;
  double Release(int activity, double start) const;
  void Occupy(int activity, double start);

  const Problem* problem_;
  StartWindows windows_;
  bool lags_follow_lists_;
  double reach_ = 0;
  std::vector<Profile> profiles_;
  std::vector<double> starts_;
};

}  // namespace ballast::paper
