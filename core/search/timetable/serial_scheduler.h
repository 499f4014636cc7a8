#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/search/timetable/resource_profile.h"
#include "core/search/traits.h"

namespace ballast {

// Serial schedule generation with unscheduling: places activities one by one, each at its earliest
// fit, and takes out again those that a maximum lag then drags after it. Unlike the complete search
// it can fail where a timetable exists, but its work is linear in the activities placed.
//
// It takes times to add up, and knows nothing of changeovers. All starts are by activity.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class SerialScheduler {
 public:
  // Backward, time runs from the end of the project and an activity begins with its finish.
  enum Direction : uint8_t { kForward, kBackward };

  // What one pass schedules, and around what. Any other activity is left out, with its lags.
  struct Pass {
    Direction direction;
    std::span<const int> list;   // In the order of placing. None has a hold.
    std::span<const int> fixed;  // These stay where they are.
    double bound;                // Nothing starts before it or, backward, finishes after it.
  };

  SerialScheduler(const Traits& traits, bool with_dates, Deadline deadline);

  // Sets the durations of `activities`, from one for each activity of the problem.
  void SetDurations(std::span<const int> activities, std::span<const double> durations);

  // Times `activities` by themselves, the most urgent first. If it fails, as it does if one has a
  // hold, `starts` are as they were.
  bool Construct(std::span<const int> activities, Random& random, std::span<double> starts);

  // Writes the starts of the pass's list, unless it fails. Backward, it ignores earliest dates.
  bool Schedule(const Pass& pass, std::span<double> starts);

  // After a forward pass: the least shift, from `least` on, by which the `rest` of the activities
  // can all move to fit in with it. They are in order of start, and fit in with its fixed ones as
  // far as its bound. Nothing if a maximum lag or a date forbids that shift.
  std::optional<double> Shift(std::span<const int> rest, double least,
                              std::span<const double> starts);

 private:
  enum class Role : uint8_t { kLeftOut, kFixed, kWaiting, kPlaced };

  struct Arc {
    int other;
    int lag;
    double gap;
  };

  struct Node {
    std::array<std::vector<Arc>, 2> arcs;  // By direction.
    double duration = 0;
    double earliest_start = 0;  // By its dates alone, as is the next.
    double latest_start = 0;

    // In the last pass.
    Role role = Role::kLeftOut;
    bool is_queued = false;
    int position = 0;  // In the list.
    double time = 0;   // In the pass's direction: when it begins, or at the earliest can.
  };

  // Turns a start into a time in the pass's direction, and back.
  double Turned(const Node& node, double time) const {
    return direction_ == kForward ? time : -time - node.duration;
  }

  void Begin(const Pass& pass, std::span<const double> starts);
  bool Propagate(int last_position);
  void Enqueue(int activity);
  void Book(int activity, int sign);
  double EarliestFit(int activity) const;

  const Traits* traits_;
  bool with_dates_;
  Deadline deadline_;
  std::vector<Node> nodes_;
  std::vector<ResourceProfile> profiles_;
  std::vector<ResourceProfile> shifted_profiles_;

  Direction direction_ = kForward;
  std::vector<int> involved_;  // The list and the fixed activities.
  std::vector<int> booked_;    // Those of them that may be in the profiles.
  std::vector<int> queue_;
  int next_position_ = 0;  // No activity before it is waiting.
  int64_t visits_left_ = 0;
};

}  // namespace ballast
