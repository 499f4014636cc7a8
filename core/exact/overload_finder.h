#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/exact/tick_model.h"

namespace ballast {

// Finds tenures that together overload a resource in a timetable. It is quickest when one
// timetable differs little from the one before.
class OverloadFinder {
 public:
  // No single demand of `model`, which outlives the finder, is above its capacity.
  explicit OverloadFinder(const TickModel& model);

  // A set that is overloading, and no longer so without any one member; empty if there is none. Of
  // all such sets it is the earliest of those whose lowest priority is highest. Priorities are by
  // activity, and not negative. Valid until the next call.
  std::span<const int> Find(std::span<const Ticks> starts, std::span<const double> priorities);

 private:
  void SortByStart(std::span<const Ticks> starts);

  // Takes the tenures for which `leaves` is true out of `running_` and `load_`.
  template <typename Predicate>
  void Release(Predicate leaves);

  // Picks `found_` from the running users of a resource whose load is above capacity, and returns
  // its lowest priority. Nothing if that load only counts units twice as they are handed on.
  std::optional<double> Select(int resource, std::span<const double> priorities);

  // In the instant of a handover both sides seem to run. Leaves only the heavier in `rivals_`, and
  // returns the units taken out.
  int64_t SettleHandovers(int resource);

  const TickModel& model_;
  const std::span<const Tenure> tenures_;
  const bool has_handovers_;
  std::vector<int> by_start_;
  std::vector<int> running_;
  std::vector<int64_t> load_;
  std::vector<int> rivals_;
  std::vector<int> found_;
};

}  // namespace ballast
