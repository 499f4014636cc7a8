#pragma once

#include <span>
#include <vector>

#include "core/search/team/annealer.h"
#include "core/search/timetable/serial_scheduler.h"

namespace ballast {

// The serial scheduler does not see these.
inline constexpr Features kBeyondWindows = kCalendars | kChangeovers | kForeseenLinks | kHolds;

// Shortens a timetable under set durations and all the lags. A step takes a window of activities
// that start one after another, and schedules them backward in a disturbed order and then forward.
// Those before it stay, and those after it move as one, so the gains of windows add up.
class WindowMoves : public Moves {
 public:
  // Begins with the draft, or with a new timetable for its durations if that is shorter.
  WindowMoves(Worker& worker, const Draft& draft);

  void Step(double temperature) override;
  double energy() const override { return makespan_; }
  void Save(Draft& draft) override;

 private:
  // Positions in `by_start_`.
  struct Window {
    int first;
    int size;
  };

  Window DrawWindow();
  bool Reschedule(Window window, Window disturbed);
  void AcceptTrialWithin(double limit);

  Random& random_;
  const Traits& traits_;
  const Tuning::Windows& tuning_;
  const std::vector<double> durations_;
  SerialScheduler scheduler_;
  std::vector<double> trial_;
  std::vector<double> starts_;  // Empty if the durations leave no timetable.
  double makespan_ = kInfinity;
  std::vector<int> by_start_;  // In the current schedule.
  std::vector<int> list_;
  std::vector<double> keys_;
  int64_t steps_ = 0;
};

}  // namespace ballast
