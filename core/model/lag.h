#pragma once

#include <cstdint>

#include "core/model/problem_data.h"

namespace ballast {

// One side of a link, or one date, in the single form that the algorithms work on:
// time(to) >= time(from) + gap, where the gap counts the working time of `calendar`.
struct Lag {
  enum class Kind : uint8_t { kMinLag, kMaxLag, kEarliestStart, kLatestStart, kLatestFinish };

  Event from;
  Event to;
  double gap;
  Kind kind;
  int source;  // The link that states it, or the activity for a date.
  int calendar = kElapsed;
  bool is_foreseen = false;  // Never true of a forward lag.

  // Whether one of its ends is time 0. Otherwise it is a side of a link.
  bool is_date() const { return kind != Kind::kMinLag && kind != Kind::kMaxLag; }

  // Whether waiting for what has happened always keeps it.
  bool is_forward() const {
    return kind == Kind::kEarliestStart ||
           (kind == Kind::kMinLag && to.end == End::kStart && gap >= 0);
  }

  // Plans keep forward and foreseen lags for any durations. The others make up the lag risk.
  bool is_missable() const { return !is_forward() && !is_foreseen; }
};

}  // namespace ballast
