// Executes start rules for a strip of scenarios, one in each vector lane, and measures the result.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(BALLAST_STRIP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BALLAST_STRIP_INL_H
#undef BALLAST_STRIP_INL_H
#else
#define BALLAST_STRIP_INL_H
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <array>
#include <bitset>
#include <type_traits>

#include "core/risk/simulation/execution_kernel.h"
#include "core/risk/simulation/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ballast::HWY_NAMESPACE {

// Executes a strip of a block. An activity's start stays in registers across all its rules, and the
// strip's times stay in the nearest cache.
template <typename Real, int kMostScenarios>
class Strip : protected Lanes<Real, kMostScenarios> {
 protected:
  using Program = RuleProgram<Real>;
  using Term = typename Program::Term;
  using Work = typename Program::Work;
  using Base = Lanes<Real, kMostScenarios>;
  using Base::All;
  using Base::At;
  using Base::Filled;
  using Base::kVectors;
  using Base::Store;
  using typename Base::Tag;
  using typename Base::Vector;
  using typename Base::Vectors;
  using Bits = std::bitset<Base::kWidth>;  // One for each scenario of the strip.

 public:
  using Base::kWidth;

  Strip(const Program& program, const float* durations, const BlockOutput<Real>& output, int first)
      : program_(program),
        output_(output),
        first_(first),
        durations_(durations + first),
        times_(output.times.data() + (output.keep_times ? first : 0)),
        stride_(output.keep_times ? kScenariosInBlock : kWidth) {}

  HWY_INLINE void Execute() const {
    if (program_.adds_up()) {
      ExecuteSums();
    } else {
      ExecuteOnCalendars();
    }
  }

  // For a program that adds up.
  HWY_INLINE void ExecuteSums() const {
    const Term* const terms = program_.terms().data();
    const bool keep_times = output_.keep_times;
    int term = 0;
    const auto& steps = program_.steps();
    for (size_t k = 0; k < steps.size(); ++k) {
      const typename Program::Step step = steps[k];
      if (k + kStepsAhead < steps.size()) Prefetch(program_.work(steps[k + kStepsAhead].activity));
      Vectors starts = Filled(0);
      for (; term < step.terms_end; ++term) ObeySum(terms[term], starts);
      if (keep_times || program_.reads_start(step.activity)) {
        Store(starts, Row(IndexOf(StartOf(step.activity))));
      }
      Store(Sum(starts, Durations(program_.work(step.activity))),
            Row(IndexOf(FinishOf(step.activity))));
    }
  }

  // For any program. It is `Timing` in lanes.
  HWY_NOINLINE void ExecuteOnCalendars() const {
    const Term* const terms = program_.terms().data();
    int term = 0;
    for (const typename Program::Step step : program_.steps()) {
      const Work& work = program_.work(step.activity);
      Vectors starts = Filled(0);
      for (; term < step.terms_end; ++term) {
        if (terms[term].table == Program::kNoTable &&
            terms[term].kind != Term::Kind::kBeforeFinish) {
          ObeySum(terms[term], starts);
        } else {
          Obey(terms[term], Base::Load(Row(terms[term].row)), work, starts);
        }
      }
      const bool needs_start = output_.keep_times || program_.reads_start(step.activity);
      if (work.table != Program::kNoTable && (needs_start || !work.pauses)) {
        starts = On(work.table).FirstOpen(starts, work.room);
      }
      if (needs_start) Store(starts, Row(IndexOf(StartOf(step.activity))));
      Store(Finishes(work, starts), Row(IndexOf(FinishOf(step.activity))));
    }
    Convert();
  }

  HWY_INLINE void Convert() const {
    int row = program_.event_count();
    for (const auto [from_row, table] : program_.conversions()) {
      const Vectors times = Base::Load(Row(from_row));
      Store(On(table).WorkBy(times), Row(row++));
    }
  }

  HWY_INLINE void WriteTardiness() const {
    Vectors sums = Filled(0);
    for (const auto [row, due, weight] : program_.dues()) {
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v)
        sums[v] += hn::ZeroIfNegative(At(Row(row), v) - All(due)) * All(weight);
    }
    Store(sums, &output_.tardiness[first_]);
  }

  HWY_INLINE void WriteMakespans() const {
    Vectors makespans = Filled(0);
    for (const int row : program_.last_rows()) {
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) makespans[v] = hn::Max(makespans[v], At(Row(row), v));
    }
    Store(makespans, &output_.makespans[first_]);
  }

  HWY_INLINE MissCount CountMisses() const {
    Vectors misses = Filled(0);
    for (const typename Program::Check& check : program_.checks()) {
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) misses[v] += hn::IfThenElseZero(Missed(check, v), All(1));
    }
    if (!output_.misses_by_scenario.empty()) Store(misses, &output_.misses_by_scenario[first_]);
    MissCount count;
    Vector total = All(0);
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      count.scenarios += hn::CountTrue(Tag(), misses[v] > All(0));
      total += misses[v];
    }
    count.lags = static_cast<int64_t>(hn::GetLane(hn::SumOfLanes(Tag(), total)));
    return count;
  }

  void AttributeMisses() const {
    int activity = kOrigin;
    Bits late;  // The scenarios in which `activity` has missed a lag so far.
    for (const typename Program::Check& check : program_.checks()) {
      const Bits missed = MissedScenarios(check);
      if (missed.none()) continue;
      if (!output_.misses_by_lag.empty()) output_.misses_by_lag[check.lag] += missed.count();
      if (output_.misses_by_activity.empty()) continue;
      if (check.late_activity != activity) late.reset();
      activity = check.late_activity;
      output_.misses_by_activity[activity] += (missed & ~late).count();
      late |= missed;
    }
  }

 protected:
  const Program& program() const { return program_; }
  HWY_INLINE Real* Row(int row) const { return times_ + row * stride_; }

  static HWY_INLINE Vectors Sum(Vectors first, const Vectors& second) {
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) first[v] += second[v];
    return first;
  }

  HWY_INLINE CalendarLanes<Real, kMostScenarios> On(int table) const {
    return {program_.tables()[table], program_.slack()};
  }

  HWY_INLINE Vectors Shifted(int table, const Vectors& times, const Vectors& work) const {
    const auto calendar = On(table);
    return calendar.Add(calendar.WorkBy(times), work);
  }

  HWY_INLINE void ObeySum(const Term& term, Vectors& starts) const {
    const Real* const from = Row(term.row);
    const Vector delay = All(term.delay);
    if (term.kind == Term::Kind::kUnlessFinished) {
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        starts[v] = hn::Max(starts[v], hn::Min(At(from, v) + delay, At(from + stride_, v)));
      }
    } else {
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) starts[v] = hn::Max(starts[v], At(from, v) + delay);
    }
  }

  HWY_INLINE Vectors Finishes(const Work& work, const Vectors& starts) const {
    return work.pauses ? Shifted(work.table, starts, Durations(work))
                       : Sum(starts, Durations(work));
  }

  // `times` are those in the term's row.
  HWY_INLINE void Obey(const Term& term, const Vectors& times, const Work& work,
                       Vectors& starts) const {
    const Vectors allowed = Allowed(term, times, work);
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) starts[v] = hn::Max(starts[v], allowed[v]);
  }

  HWY_NOINLINE Vectors Allowed(const Term& term, Vectors times, const Work& work) const {
    times = term.table == Program::kNoTable ? Sum(times, Filled(term.delay))
                                            : Shifted(term.table, times, Filled(term.delay));
    if (term.kind == Term::Kind::kUnlessFinished) {
      for (int v = 0; v < kVectors; ++v) times[v] = hn::Min(times[v], At(Row(term.row + 1), v));
    } else if (term.kind == Term::Kind::kBeforeFinish) {
      Vectors back = Durations(work);
      for (Vector& duration : back) duration = hn::Neg(duration);
      times = work.pauses ? Shifted(work.table, times, back) : Sum(times, back);
    }
    return times;
  }

  // A large sample is in no near cache, and its rows are read in an order that none can foresee.
  static constexpr size_t kStepsAhead = 8;
  HWY_INLINE void Prefetch(const Work& work) const {
    constexpr int kInCacheLine = 64 / sizeof(float);
    const float* const row = durations_ + work.duration_row * kScenariosInBlock;
    HWY_UNROLL(8)
    for (int s = 0; s < kWidth; s += kInCacheLine) hwy::Prefetch(row + s);
  }

  // A fixed one is exact in doubles, however long it is.
  HWY_INLINE Vectors Durations(const Work& work) const {
    if (std::is_same_v<Real, double> && work.is_fixed) return Filled(work.duration);
    const float* const row = durations_ + work.duration_row * kScenariosInBlock;
    Vectors durations;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      const auto duration = hn::Load(hn::Rebind<float, Tag>(), row + v * Base::kInVector);
      if constexpr (std::is_same_v<Real, float>) {
        durations[v] = duration;
      } else {
        durations[v] = hn::PromoteTo(Tag(), duration);
      }
    }
    return durations;
  }

  HWY_INLINE hn::Mask<Tag> Missed(const typename Program::Check& check, int v) const {
    const Vector from = At(Row(check.from_row), v);
    Vector needed = from * All(check.shrink) + All(check.gap);
    // Floats have no firm gap.
    if constexpr (std::is_same_v<Real, double>) {
      needed = hn::Max(needed, from + All(check.firm_gap));
    }
    return At(Row(check.to_row), v) < needed;
  }

  HWY_INLINE Bits MissedScenarios(const typename Program::Check& check) const {
    Bits scenarios;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      std::array<uint8_t, 8> bytes{};
      hn::StoreMaskBits(Tag(), Missed(check, v), bytes.data());
      scenarios |= Bits(bytes[0] | uint64_t{bytes[1]} << 8) << (v * Base::kInVector);
    }
    return scenarios;
  }

 private:
  const Program& program_;
  const BlockOutput<Real>& output_;
  const int first_;
  const float* const durations_;
  Real* const times_;
  const ptrdiff_t stride_;
};

}  // namespace ballast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
