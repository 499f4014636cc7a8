#pragma once

#include "core/model/calendar.h"

namespace ballast {

// Where and when an earlier plan put an activity, at nominal durations. People have arranged their
// work around that. Lists of them are in order of start, and have only work that has not started,
// in modes that it can still use.
struct Booking {
  int activity;
  int mode;
  Interval span;
  bool is_frozen = false;
};

}  // namespace ballast
