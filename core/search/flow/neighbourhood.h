#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/search/flow/flow.h"
#include "core/search/traits.h"

namespace ballast {

// A flow with its earliest timetable, from which neighbourhoods are drawn.
struct TimedFlow {
  Flow flow;
  double makespan = 0;
  std::vector<double> finishes;  // Of the contenders, by activity.
  std::vector<int> by_time;      // The contenders.
  std::vector<int> critical;     // Those on a longest path, or nearly so.
};

// A few related activities of a flow, to be fitted in again while the rest keep their order.
class Neighbourhood {
 public:
  explicit Neighbourhood(int activity_count)
      : is_freed_(activity_count), favours_(activity_count) {}

  // Frees activities around `pivot`, or around one of its own choice. The problem has contenders.
  void Draw(const Traits& traits, const TimedFlow& base, std::optional<int> pivot, Random& random);

  // Frees one more.
  void Add(int activity);

  std::span<const int> freed() const { return freed_; }
  std::span<const char> is_freed() const { return is_freed_; }

  // By activity: a favour is added to its tail, and so sends it early or late.
  std::span<const double> favours() const { return favours_; }

  // A handover of the base that is to be turned round.
  const std::optional<Handover>& reversed() const { return reversed_; }

 private:
  void FreeWindow(const TimedFlow& base, int pivot, int count, Random& random);
  void FreeTied(const Traits& traits, int pivot, int count, Random& random);
  void FreeJob(const Traits& traits, const TimedFlow& base, int pivot, Random& random);
  void FreeEdge(const Traits& traits, const TimedFlow& base, int pivot, Random& random);
  void DrawFavours(const Traits& traits, Random& random);

  std::vector<int> freed_;
  std::vector<char> is_freed_;
  std::vector<double> favours_;
  std::optional<Handover> reversed_;
};

}  // namespace ballast
