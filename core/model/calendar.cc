#include "core/model/calendar.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// Keeps an index within range. Doubles cannot tell the periods apart by then.
constexpr double kMostCycles = 1e14;

}  // namespace

Calendar::Calendar() : periods_{{0, kInfinity, 0}} {}

std::optional<Calendar> Calendar::Without(std::vector<Interval> time_off, double regular_from,
                                          double cycle) {
  std::erase_if(time_off, [](Interval off) { return off.end <= off.start + kSlack; });
  std::ranges::sort(time_off, {}, &Interval::start);
  time_off.push_back({kInfinity, kInfinity});
  Calendar calendar;
  std::vector<Period>& periods = calendar.periods_;
  periods.clear();
  double start = 0;
  for (const Interval off : time_off) {
    if (off.start > start + kSlack) {
      periods.push_back({start, off.start, periods.empty() ? 0 : periods.back().work_by_end()});
    }
    start = std::max(start, off.end);
  }

  // The part that repeats begins after a break, so that no period is cut in two.
  const auto repeated =
      std::ranges::upper_bound(periods, regular_from + kSlack, {}, &Period::start);
  if (cycle == 0 || repeated == periods.end()) {
    calendar.first_repeated_ = calendar.size() - 1;
    return calendar;
  }
  if (repeated->start > regular_from + cycle + kSlack) return std::nullopt;
  calendar.first_repeated_ = static_cast<int>(repeated - periods.begin());
  periods.erase(
      std::ranges::lower_bound(periods, repeated->start + cycle - kSlack, {}, &Period::start),
      periods.end());
  calendar.cycle_ = cycle;
  calendar.work_in_cycle_ = periods.back().work_by_end() - repeated->work_before;
  return calendar;
}

std::optional<Calendar> Calendar::Intersection(const Calendar& other) const {
  const double regular = std::max(regular_from(), other.regular_from());
  const double cycle = std::max(cycle_, other.cycle_);
  std::vector<Interval> time_off = BreaksIn({0, regular + 3 * cycle});
  std::ranges::copy(other.BreaksIn({0, regular + 3 * cycle}), std::back_inserter(time_off));
  return Without(std::move(time_off), regular, cycle);
}

Calendar Calendar::From(double origin) const {
  const double regular = std::max(0.0, regular_from() - origin);
  std::vector<Interval> time_off = BreaksIn({origin, origin + regular + 3 * cycle_});
  for (Interval& off : time_off) off = {off.start - origin, off.end - origin};
  return Without(std::move(time_off), regular, cycle_).value_or(Calendar());
}

Calendar::Period Calendar::period(int64_t index) const {
  if (index < size()) return periods_[index];
  const int repeated = size() - first_repeated_;
  const int64_t cycles = (index - first_repeated_) / repeated;
  const Period& listed = periods_[index - cycles * repeated];
  return {listed.start + cycles * cycle_, listed.end + cycles * cycle_,
          listed.work_before + cycles * work_in_cycle_};
}

// The first period whose `key` is at least `value`. Each cycle adds `step` to a key.
template <typename Key>
int64_t Calendar::IndexOf(double value, double step, Key key) const {
  const double excess = value - std::invoke(key, periods_.back());
  if (excess <= 0) return std::ranges::lower_bound(periods_, value, {}, key) - periods_.begin();
  const double cycles = std::min(std::ceil(excess / step), kMostCycles);
  const auto repeated = periods().subspan(first_repeated_);
  const auto found = std::ranges::lower_bound(repeated, value - cycles * step, {}, key);
  return first_repeated_ + static_cast<int64_t>(cycles) * std::ssize(repeated) +
         (found - repeated.begin());
}

int64_t Calendar::IndexAtTime(double time) const { return IndexOf(time, cycle_, &Period::end); }

int64_t Calendar::IndexAtWork(double work) const {
  return IndexOf(work, work_in_cycle_, &Period::work_by_end);
}

double Calendar::WorkBy(double time) const {
  const Period at = period(IndexAtTime(time));
  return at.work_before + std::max(0.0, time - at.start);
}

double Calendar::EarliestAfterWork(double work) const {
  if (work <= 0) return 0;
  const Period at = period(IndexAtWork(work - kSlack));
  return std::clamp(at.start + (work - at.work_before), at.start, at.end);
}

double Calendar::LatestAfterWork(double work) const {
  if (work < -kSlack) return 0;
  const Period at = period(IndexAtWork(work + kSlack));
  return std::clamp(at.start + (work - at.work_before), at.start, at.end);
}

double Calendar::Add(double time, double work) const {
  if (std::abs(work) <= kSlack) return time;
  const double goal = WorkBy(time) + work;
  return work > 0 ? EarliestAfterWork(goal) : LatestAfterWork(goal);
}

double Calendar::FirstOpen(double time, double room) const {
  const double needed = std::max(room - kSlack, kSlack);
  int64_t index = IndexAtTime(time + needed);
  Period at = period(index);
  for (int left = size(); left > 0 && at.end - at.start < needed; --left) at = period(++index);
  return std::max(time, at.start);
}

bool Calendar::HasRoomFor(double room) const {
  return std::ranges::any_of(periods().subspan(first_repeated_),
                             [&](const Period& at) { return at.end - at.start >= room - kSlack; });
}

std::vector<Interval> Calendar::BreaksIn(Interval range) const {
  std::vector<Interval> breaks;
  for (int64_t index = IndexAtTime(range.start); range.start < range.end; ++index) {
    const Period next = period(index);
    if (next.start > range.start) breaks.push_back({range.start, std::min(next.start, range.end)});
    range.start = next.end;
  }
  return breaks;
}

}  // namespace ballast
