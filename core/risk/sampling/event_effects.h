#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/risk/sampling/event_rows.h"

namespace ballast {

// Works the draws of risk events into an activity's row of a block, or out of it. The block is laid
// out as `Sampler` draws it. Immutable.
class EventEffects {
 public:
  EventEffects(const Problem& problem, const EventRows& layout);

  // Turns the activity's own durations into whole ones, as if the event in the row `left_out` never
  // happened.
  void Add(int activity, std::span<float> rows, std::optional<int> left_out = {}) const;

  // Turns whole durations back into its own, but for rounding.
  void Remove(int activity, std::span<float> rows) const;

 private:
  // Their rows.
  struct Events {
    std::vector<int> relative;
    std::vector<int> absolute;
  };

  void AddRows(std::span<const int> added, std::optional<int> left_out, float weight,
               std::span<const float> rows, float* sum) const;

  std::vector<Events> events_;  // By activity.
};

}  // namespace ballast
