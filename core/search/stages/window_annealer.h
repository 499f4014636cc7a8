#pragma once

#include <span>
#include <vector>

#include "core/search/team/worker.h"
#include "core/search/timetable/serial_scheduler.h"

namespace ballast {

// The serial scheduler does not see these.
inline constexpr Features kBeyondWindows = kCalendars | kChangeovers | kForeseenLinks | kHolds;

// Shortens a timetable under set durations and all the lags. A step takes a window of activities
// that start one after another, and schedules them backward in a disturbed order and then forward.
// Those before it stay, and those after it move as one, so the gains of windows add up.
class WindowAnnealer {
 public:
  // Begins with the worker's draft, or with a new timetable for its durations if that is shorter.
  explicit WindowAnnealer(Worker& worker);

  void Step(double progress);
  double energy() const { return current_.makespan; }
  void ContinueFrom(const WindowAnnealer& other);

  // Offers and drafts the best timetable, if it is new.
  void Publish();

 private:
  struct Schedule {
    std::vector<double> starts;
    double makespan;
  };

  // Positions in `by_start_`.
  struct Window {
    int first;
    int size;
  };

  Window DrawWindow();
  bool Reschedule(Window window, Window disturbed);
  void AcceptTrialWithin(double limit);

  Worker& worker_;
  SharedTraits traits_;
  std::vector<double> durations_;
  SerialScheduler scheduler_;
  std::vector<double> trial_;
  Schedule current_;
  Schedule best_;
  std::vector<int> by_start_;  // In the current schedule.
  std::vector<int> list_;
  std::vector<double> keys_;
  int64_t steps_ = 0;
  bool unpublished_ = false;
};

}  // namespace ballast
