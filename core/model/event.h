#pragma once

#include <cstdint>

namespace ballast {

// Activities, resources and links are named by their positions. In place of an activity, this
// stands for time 0.
inline constexpr int kOrigin = -1;

enum class End : uint8_t { kStart, kFinish };

// The start or finish of an activity, or time 0.
struct Event {
  int activity = kOrigin;
  End end = End::kStart;

  friend bool operator==(Event, Event) = default;
};

constexpr Event StartOf(int activity) { return {activity, End::kStart}; }
constexpr Event FinishOf(int activity) { return {activity, End::kFinish}; }

// The one numbering of events: time 0 comes first, and each finish follows its start.
constexpr int IndexOf(Event event) {
  return 2 * (event.activity + 1) + (event.end == End::kFinish ? 1 : 0);
}
constexpr int ActivityAt(int index) { return index / 2 - 1; }
constexpr bool IsFinish(int index) { return index % 2 == 1; }
constexpr int EventCount(int activity_count) { return IndexOf(StartOf(activity_count)); }

}  // namespace ballast
