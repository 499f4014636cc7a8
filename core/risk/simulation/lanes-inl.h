// The times of a strip of scenarios, one in each vector lane, and what calendars do to them.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(BALLAST_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BALLAST_LANES_INL_H
#undef BALLAST_LANES_INL_H
#else
#define BALLAST_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <type_traits>

#include "core/risk/sampling/block.h"
#include "core/risk/simulation/period_table.h"

HWY_BEFORE_NAMESPACE();
namespace ballast::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A strip fills at most eight vectors, which leaves half of the registers free.
template <typename Real, int kMostScenarios>
struct Lanes {
  using Tag = hn::CappedTag<Real, kRowAlignment / sizeof(Real)>;
  using Vector = hn::Vec<Tag>;
  static constexpr int kInVector = hn::MaxLanes(Tag());
  static constexpr int kWidth =
      std::min(std::min(8, kMostScenarios / 8) * kInVector, kMostScenarios);
  static constexpr int kVectors = kWidth / kInVector;
  using Vectors = std::array<Vector, kVectors>;

  static HWY_INLINE Vector All(Real value) { return hn::Set(Tag(), value); }
  static HWY_INLINE Vector At(const Real* row, int v) {
    return hn::Load(Tag(), row + v * kInVector);
  }

  static HWY_INLINE Vectors Filled(Real value) {
    Vectors values;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) values[v] = All(value);
    return values;
  }

  static HWY_INLINE Vectors Load(const Real* row) {
    Vectors values;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) values[v] = At(row, v);
    return values;
  }

  static HWY_INLINE void Store(const Vectors& values, Real* row) {
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) hn::StoreU(values[v], Tag(), row + v * kInVector);
  }
};

// `Calendar`'s arithmetic for a strip. Its times are close, so they span a window of few periods.
template <typename Real, int kMostScenarios>
class CalendarLanes : Lanes<Real, kMostScenarios> {
  using Base = Lanes<Real, kMostScenarios>;
  using Base::All;
  using Base::kVectors;
  using typename Base::Tag;
  using typename Base::Vector;
  using Keys = typename PeriodTable<Real>::Keys;

 public:
  using typename Base::Vectors;

  // Work may pass the end of a period by `slack`.
  CalendarLanes(const PeriodTable<Real>& table, Real slack) : table_(table), slack_(slack) {}

  HWY_INLINE Vectors WorkBy(const Vectors& times) const {
    Window window;
    if (!Find(table_.ends(), times, window)) {
      return OneByOne(times, [&](double time) { return table_.calendar().WorkBy(time); });
    }
    Vectors work;
    if (window.is_narrow()) {
      work = Base::Filled(table_.work_before()[window.first]);
      for (int k = window.first; k <= window.last; ++k) {
        const Vector idle = All(table_.idle_before()[k]);
        const Vector most = All(table_.work_by_ends().data()[k]);
        HWY_UNROLL(8)
        for (int v = 0; v < kVectors; ++v)
          work[v] = hn::Max(work[v], hn::Min(times[v] - idle, most));
      }
      return work;
    }
    const Indices periods = Bisect(table_.ends(), times, window);
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      work[v] = hn::Max(hn::GatherIndex(Tag(), table_.work_before(), periods[v]),
                        times[v] - hn::GatherIndex(Tag(), table_.idle_before(), periods[v]));
    }
    return work;
  }

  // When `more` has been done after `work`, where `more` may be negative. As `Calendar::Add`, but
  // with no work to do it gives the next working instant.
  HWY_INLINE Vectors Add(const Vectors& work, const Vectors& more) const {
    Vectors goals;
    Vectors probes;  // Work that is surely done within the right period.
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      goals[v] = work[v] + more[v];
      const Vector slack = SlackAt(hn::Max(work[v], goals[v]));
      probes[v] = goals[v] + hn::IfThenElse(more[v] > slack + slack, hn::Neg(slack), slack);
    }
    Window window;
    Vectors idle;
    if (Find(table_.work_by_ends(), probes, window)) {
      idle = Pick(table_.idle_before(), table_.work_by_ends(), probes, window);
    } else {
      idle = OneByOne(probes, [&](double probe) {
        const Calendar::Period at = table_.calendar().period(table_.calendar().IndexAtWork(probe));
        return at.start - at.work_before;
      });
    }
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      goals[v] = hn::IfThenElseZero(probes[v] >= All(0), goals[v] + idle[v]);
    }
    return goals;
  }

  HWY_INLINE Vectors FirstOpen(Vectors times, Real room) const {
    // A period that is too short moves a time on to the next.
    for (bool has_moved = true; has_moved;) {
      Vectors ends;
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const Vector slack = SlackAt(times[v]);
        ends[v] = times[v] + hn::Max(All(room) - slack, slack);
      }
      Window window;
      if (!Find(table_.ends(), ends, window)) {
        return OneByOne(times,
                        [&](double time) { return table_.calendar().FirstOpen(time, room); });
      }
      const Vectors starts = Pick(table_.starts(), table_.ends(), ends, window);
      has_moved = false;
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        has_moved |= room > 0 && !hn::AllFalse(Tag(), starts[v] > times[v]);
        times[v] = hn::Max(times[v], starts[v]);
      }
    }
    return times;
  }

 private:
  static constexpr Real kFloatSlack = 0x1p-19;  // As a share of the time: 32 roundings.

  using IndexTag = hn::RebindToSigned<Tag>;
  using Indices = std::array<hn::Vec<IndexTag>, kVectors>;

  // The periods that a strip spans.
  struct Window {
    // Passing over so few periods is quicker than gathering from them.
    bool is_narrow() const { return last - first < 12; }

    int first;
    int last;
  };

  // In floats, the rounding that must be forgiven grows with the times.
  HWY_INLINE Vector SlackAt(Vector time) const {
    if constexpr (std::is_same_v<Real, double>) return All(slack_);
    return All(slack_) + time * All(kFloatSlack);
  }

  // False if some of `values` lie beyond the table.
  static HWY_INLINE bool Find(const Keys& keys, const Vectors& values, Window& window) {
    Vector least = values[0];
    Vector most = values[0];
    HWY_UNROLL(8)
    for (int v = 1; v < kVectors; ++v) {
      least = hn::Min(least, values[v]);
      most = hn::Max(most, values[v]);
    }
    const Real highest = hn::GetLane(hn::MaxOfLanes(Tag(), most));
    if (!(highest <= keys.last())) return false;
    window = {keys.LowerLimit(hn::GetLane(hn::MinOfLanes(Tag(), least))), keys.UpperLimit(highest)};
    return true;
  }

  // For each lane, the figure of the first period whose key is at least its value.
  static HWY_INLINE Vectors Pick(const Real* figures, const Keys& keys, const Vectors& values,
                                 Window window) {
    Vectors picked = Base::Filled(figures[window.first]);
    if (window.is_narrow()) {
      for (int k = window.first; k < window.last; ++k) {
        const Vector key = All(keys.data()[k]);
        const Vector next = All(figures[k + 1]);
        HWY_UNROLL(8)
        for (int v = 0; v < kVectors; ++v)
          picked[v] = hn::IfThenElse(values[v] > key, next, picked[v]);
      }
      return picked;
    }
    const Indices periods = Bisect(keys, values, window);
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) picked[v] = hn::GatherIndex(Tag(), figures, periods[v]);
    return picked;
  }

  static HWY_NOINLINE Indices Bisect(const Keys& keys, Vectors values, Window window) {
    Indices periods;
    for (auto& period : periods) period = hn::Set(IndexTag(), window.first);
    for (int count = window.last - window.first + 1; count > 1; count -= count / 2) {
      const auto half = hn::Set(IndexTag(), count / 2);
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const Vector key = hn::GatherIndex(Tag(), keys.data() + count / 2 - 1, periods[v]);
        periods[v] += hn::IfThenElseZero(hn::RebindMask(IndexTag(), values[v] > key), half);
      }
    }
    return periods;
  }

  template <typename Function>
  static HWY_NOINLINE Vectors OneByOne(Vectors values, Function function) {
    alignas(kRowAlignment) std::array<Real, Base::kWidth> row;
    Base::Store(values, row.data());
    for (Real& value : row) value = static_cast<Real>(function(value));
    return Base::Load(row.data());
  }

  const PeriodTable<Real>& table_;
  const Real slack_;
};

}  // namespace ballast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
