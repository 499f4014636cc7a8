#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/model/calendar.h"

namespace ballast {

// How many units a resource has at each time from 0 on. Like a calendar, it lists its changes until
// they become regular, and then for one cycle more. Immutable, and cheap to copy.
class Availability {
 public:
  // So many units during `span`, while the calendar works if there is one.
  struct Entry {
    Interval span;
    const Calendar* calendar;
    int units;
  };

  // A time in which the units do not change. The next may have as many.
  struct Spell {
    double start;
    double end;
    int units;
  };

  // That of a resource whose capacity does not vary. It can be asked nothing but that.
  Availability() = default;

  // The last entry that applies gives the units, and otherwise `usual` does. Nothing if the entries
  // span more periods of calendars than are left, which it counts down.
  static std::optional<Availability> Of(int usual, std::span<const Entry> entries,
                                        int& periods_left);

  bool varies() const { return spells_ != nullptr; }
  int Most() const;

  // From `regular_from()` on it repeats after each `cycle()`, or stays as it is if that is 0.
  double regular_from() const { return std::max(0.0, regular_from_ - origin_); }
  double cycle() const { return cycle_; }

  // The spell that holds at `time`. At the end of one, it is the next.
  Spell At(double time) const;

  // The spells in `range`, in order and cut to it.
  std::vector<Spell> In(Interval range) const;

  // The end of the last stretch that has at least `units` throughout, and is at least `room` long.
  // It is infinite if such stretches never cease, and 0 if there is none.
  double LastTimeWith(int units, double room) const;

  // The calendar that works while there are at least `units`, and again once they are gone for
  // good.
  Calendar WhenEnoughFor(int units) const;

  // The same on a clock whose time 0 is `origin`.
  Availability From(double origin) const;

 private:
  std::vector<Interval> StretchesWith(int units) const;

  std::shared_ptr<const std::vector<Spell>> spells_;
  double regular_from_ = 0;
  double cycle_ = 0;
  double origin_ = 0;
  int most_in_cycle_ = 0;
};

}  // namespace ballast
