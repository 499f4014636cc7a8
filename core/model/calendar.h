#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace ballast {

// A stretch of time, from `start` up to `end`.
struct Interval {
  double start;
  double end;

  friend bool operator==(const Interval&, const Interval&) = default;
};

// Tells working time from time off, from time 0 on. Immutable.
//
// It lists its working periods until they become regular, and then for one cycle more, which
// repeats for ever. So its size depends on its irregular days, and not on the length of a project.
class Calendar {
 public:
  // Work that passes the end of a period by no more than this has done so only by rounding.
  static constexpr double kSlack = 1e-6;

  struct Period {
    double start;
    double end;          // Infinite if no break follows.
    double work_before;  // The working time in all earlier periods.

    double work_by_end() const { return work_before + (end - start); }
    friend bool operator==(const Period&, const Period&) = default;
  };

  // One that always works.
  Calendar();

  // All time but `time_off`, whose intervals may overlap and come in any order. From `regular_from`
  // on, the time off repeats after each `cycle`, and it must be listed for two of them; a `cycle`
  // of 0 says that there is no more. Nothing if work would stop for good.
  static std::optional<Calendar> Without(std::vector<Interval> time_off, double regular_from,
                                         double cycle);

  // The time in which both work, or nothing if that ends for good. They have the same cycle, or one
  // has none.
  std::optional<Calendar> Intersection(const Calendar& other) const;

  // The same calendar on a clock whose time 0 is `origin`.
  Calendar From(double origin) const;

  bool always_works() const { return periods_.front().start == 0 && cycle_ == 0 && size() == 1; }

  // The working time between 0 and `time`.
  double WorkBy(double time) const;

  // The earliest and the latest time by which just so much work is done. They differ where a break
  // comes then.
  double EarliestAfterWork(double work) const;
  double LatestAfterWork(double work) const;

  // The time that lies `work` of working time after `time`, or before it if that is negative.
  // Counting forwards may stop at a period's end, and backwards at its start, or at time 0.
  double Add(double time, double work) const;

  // The first working instant from `time` on that leaves `room` before the next break. `HasRoomFor`
  // holds of it.
  double FirstOpen(double time, double room = 0) const;

  // Whether periods of at least this length never cease to come.
  bool HasRoomFor(double room) const;

  // The time off between two times, in order and cut to them.
  std::vector<Interval> BreaksIn(Interval range) const;

  // The periods are numbered from 0, through all cycles.
  Period period(int64_t index) const;

  // The first period that ends at or after `time`, and the first by whose end `work` is done.
  int64_t IndexAtTime(double time) const;
  int64_t IndexAtWork(double work) const;

  // The listed periods. Those from `first_repeated()` on recur, each `cycle()` later and
  // `work_in_cycle()` further on. If the cycle is 0, the last has no end.
  std::span<const Period> periods() const { return periods_; }
  int first_repeated() const { return first_repeated_; }
  double cycle() const { return cycle_; }
  double work_in_cycle() const { return work_in_cycle_; }

  friend bool operator==(const Calendar&, const Calendar&) = default;

 private:
  int size() const { return static_cast<int>(periods_.size()); }
  double regular_from() const { return periods_[first_repeated_].start; }

  template <typename Key>
  int64_t IndexOf(double value, double step, Key key) const;

  std::vector<Period> periods_;
  int first_repeated_ = 0;
  double cycle_ = 0;
  double work_in_cycle_ = 0;
};

}  // namespace ballast
