#pragma once

#include <string>
#include <vector>

#include "core/report/narrator.h"

namespace ballast::report {

// The most rows that a Gantt chart shows before any is opened. A printed page holds about as many.
inline constexpr size_t kMostRows = 60;

// A heading of the Gantt chart, with all that is under it. Both lists are in order of start.
struct Branch {
  std::string name;
  std::vector<Branch> branches;
  Forecasts activities;  // Its own.
  Forecasts all;         // Its own, and those of its branches.
  bool is_open = false;

  size_t row_count() const { return branches.size() + activities.size(); }
};

// Groups the activities by the path in their label "wbs". Too many under one heading are grouped by
// when they start. The upper branches are open, as far as `kMostRows` allows.
Branch OutlineOf(const Narrator& narrator);

}  // namespace ballast::report
