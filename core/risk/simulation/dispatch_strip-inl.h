// Dispatches a strip of scenarios, one in each vector lane.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(BALLAST_DISPATCH_STRIP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BALLAST_DISPATCH_STRIP_INL_H
#undef BALLAST_DISPATCH_STRIP_INL_H
#else
#define BALLAST_DISPATCH_STRIP_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "core/risk/simulation/dispatch_table.h"
#include "core/risk/simulation/strip-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ballast::HWY_NAMESPACE {

// Each lane has a clock of its own, and in each step moves on to its own next event. The lanes stay
// at much the same point of the project, so few activities are running or waiting in any of them. A
// step passes over those few with masks, in place of the branches and the heap that one scenario
// would need. A time that has not come is infinite.
template <typename Real>
class DispatchStrip : public Strip<Real, kScenariosDispatchedTogether> {
  using Base = Strip<Real, kScenariosDispatchedTogether>;
  using Table = DispatchTable<Real>;
  using Entry = typename Table::Entry;
  using Need = typename Table::Need;
  using Word = typename Table::Word;
  using Base::All;
  using Base::At;
  using Base::Filled;
  using Base::kInVector;
  using Base::kVectors;
  using Base::Row;
  using Base::Store;
  using typename Base::Program;
  using typename Base::Tag;
  using typename Base::Term;
  using typename Base::Vectors;
  using typename Base::Work;
  using WordTag = hn::RebindToUnsigned<Tag>;
  using Masks = std::array<hn::Mask<Tag>, kVectors>;

  static constexpr Real kNever = std::numeric_limits<Real>::infinity();

 public:
  using Base::kWidth;

  DispatchStrip(const Program& program, const float* durations, const BlockOutput<Real>& output,
                int first)
      : Base(program, durations, output, first),
        table_(program.dispatch_table()),
        entries_(table_.entries().data()),
        needs_(table_.needs().data()),
        progress_(table_.scratch().progress.data()),
        waiting_(table_.scratch().waiting.data()),
        running_(table_.scratch().running.data()),
        used_(table_.scratch().used.data()) {}

  HWY_INLINE void Execute() {
    Reset();
    Clocks clocks{.now = Filled(0), .until = Filled(-1)};
    do {
      clocks.next = Filled(kNever);
      const Vectors before = std::exchange(clocks.until, Blurred(clocks.now));
      GiveBack(before, clocks);
      StartWhatFits(clocks);
    } while (unstarted_count_ > 0 && Advance(clocks));
    this->Convert();
  }

 private:
  struct Clocks {
    Vectors now;
    Vectors until;  // The latest time that is simultaneous with now.
    Vectors next;   // The first later event that is known so far.
  };

  HWY_INLINE void Reset() {
    unstarted_count_ = static_cast<int>(table_.priorities().size());
    for (const int i : table_.priorities()) {
      progress_[i] = {entries_[i].reference_count, kWidth, false};
      if (entries_[i].reference_count == 0) waiting_[waiting_count_++] = i;
      Store(Filled(kNever), Row(IndexOf(StartOf(i))));
      Store(Filled(kNever), Row(IndexOf(FinishOf(i))));
    }
    for (int word = 0; word < std::ssize(table_.empty_words()); ++word) {
      std::fill_n(Used(word, 0), kWidth, table_.empty_words()[word]);
    }
  }

  HWY_INLINE Vectors Blurred(Vectors times) const {
    const auto [share, most, least] = table_.blur();
    for (auto& time : times) time += hn::Min(time * All(share), All(most)) + All(least);
    return times;
  }

  // False if no lane has anything left to wait for.
  static HWY_INLINE bool Advance(Clocks& clocks) {
    Masks goes_on;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      goes_on[v] = clocks.next[v] < All(kNever);
      clocks.now[v] = hn::IfThenElse(goes_on[v], clocks.next[v], clocks.now[v]);
    }
    return Count(goes_on) > 0;
  }

  // Frees the units of all that has finished since `before`.
  HWY_INLINE void GiveBack(const Vectors& before, Clocks& clocks) {
    for (int place = 0; place < running_count_;) {
      const int i = running_[place];
      const Real* const finishes = Row(IndexOf(FinishOf(i)));
      Masks is_over;
      Masks just_ended;
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const auto finish = At(finishes, v);
        is_over[v] = finish <= clocks.until[v];
        just_ended[v] = hn::And(is_over[v], finish > before[v]);
        clocks.next[v] =
            hn::IfThenElse(is_over[v], clocks.next[v], hn::Min(clocks.next[v], finish));
      }
      Use(entries_[i], just_ended, /*sign=*/-1);
      const int count = Count(is_over);
      if (HWY_UNLIKELY((count > 0) != progress_[i].has_finished)) {
        progress_[i].has_finished = true;
        Announce(FinishOf(i), 0);
      }
      if (HWY_UNLIKELY(count == kWidth)) {
        running_[place] = running_[--running_count_];
      } else {
        ++place;
      }
    }
  }

  HWY_INLINE void StartWhatFits(Clocks& clocks) {
    Vectors until = clocks.until;  // Negative in a lane that must look again from the top.
    for (int place = 0; place < waiting_count_; ++place) {
      const int i = waiting_[place];
      const int count = TryToStart(i, clocks, until);
      const int lanes_before =
          std::exchange(progress_[i].lanes_left, progress_[i].lanes_left - count);
      if (HWY_UNLIKELY((lanes_before == kWidth ? count : 0) > 0)) {
        running_[running_count_++] = i;
        place += Announce(StartOf(i), entries_[i].rank);
      }
      if (HWY_UNLIKELY(lanes_before == count)) {
        std::copy(waiting_ + place + 1, waiting_ + waiting_count_--, waiting_ + place);
        --place;
        --unstarted_count_;
      }
    }
  }

  // Returns the count of lanes in which the activity starts.
  HWY_INLINE int TryToStart(int activity, Clocks& clocks, Vectors& until) const {
    const Entry& entry = entries_[activity];
    const Work& work = this->program().work(activity);
    Real* const start_row = Row(IndexOf(StartOf(activity)));
    Real* const finish_row = Row(IndexOf(FinishOf(activity)));
    Vectors starts = clocks.now;
    Vectors finishes;
    if (HWY_LIKELY(entry.adds_up)) {
      const Term* const terms = this->program().terms().data();
      for (int k = entry.terms.begin; k < entry.terms.end; ++k) this->ObeySum(terms[k], starts);
      finishes = Base::Sum(starts, this->Durations(work));
    } else {
      const auto times = TimesOnCalendars(activity, starts);
      starts = times.first;
      finishes = times.second;
    }

    Masks goes;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      goes[v] = hn::And(starts[v] <= until[v], At(start_row, v) == All(kNever));
    }
    if (entry.is_timed) AwaitStarts(starts, start_row, clocks);
    KeepWhereItFits(entry, goes);

    Masks lasts;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      StoreWhere(goes[v], starts[v], start_row, v);
      StoreWhere(goes[v], finishes[v], finish_row, v);
      lasts[v] = hn::And(goes[v], finishes[v] > clocks.until[v]);
      clocks.next[v] =
          hn::IfThenElse(lasts[v], hn::Min(clocks.next[v], finishes[v]), clocks.next[v]);
    }
    Use(entry, lasts, /*sign=*/1);

    // Such a start, or a finish that follows at once, may let a more urgent activity go.
    const int count = Count(goes);
    if (HWY_UNLIKELY(count > (entry.can_unblock ? 0 : Count(lasts)))) {
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const auto again = entry.can_unblock ? goes[v] : hn::AndNot(lasts[v], goes[v]);
        until[v] = hn::IfThenElse(again, All(-1), until[v]);
        clocks.next[v] = hn::IfThenElse(again, clocks.now[v], clocks.next[v]);
      }
    }
    return count;
  }

  static HWY_INLINE void AwaitStarts(const Vectors& starts, const Real* start_row, Clocks& clocks) {
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) {
      const auto is_ahead = hn::And(starts[v] > clocks.until[v], At(start_row, v) == All(kNever));
      clocks.next[v] = hn::IfThenElse(is_ahead, hn::Min(clocks.next[v], starts[v]), clocks.next[v]);
    }
  }

  // When the activity would start and finish, resources aside. No calendar is shown an infinity.
  HWY_NOINLINE std::pair<Vectors, Vectors> TimesOnCalendars(int activity, Vectors now) const {
    const Entry& entry = entries_[activity];
    const Work& work = this->program().work(activity);
    Vectors starts = now;
    Masks is_known;
    for (int v = 0; v < kVectors; ++v) is_known[v] = now[v] < All(kNever);
    for (int k = entry.terms.begin; k < entry.terms.end; ++k) {
      const Term& term = this->program().terms()[k];
      Vectors times = Base::Load(Row(term.row));
      for (int v = 0; v < kVectors; ++v) {
        is_known[v] = hn::And(is_known[v], times[v] < All(kNever));
        times[v] = hn::IfThenElse(is_known[v], times[v], now[v]);
      }
      this->Obey(term, times, work, starts);
    }
    if (work.table != Program::kNoTable) starts = this->On(work.table).FirstOpen(starts, work.room);
    const Vectors finishes = this->Finishes(work, starts);
    for (int v = 0; v < kVectors; ++v) {
      starts[v] = hn::IfThenElse(is_known[v], starts[v], All(kNever));
    }
    return {starts, finishes};
  }

  HWY_INLINE void KeepWhereItFits(const Entry& entry, Masks& lanes) const {
    for (int k = entry.needs.begin; k < entry.needs.end; ++k) {
      const Need need = needs_[k];
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const auto after = hn::Load(WordTag(), Used(need.word, v)) + hn::Set(WordTag(), need.units);
        const auto excess = after & hn::Set(WordTag(), need.top_bits);
        lanes[v] = hn::And(lanes[v], hn::RebindMask(Tag(), excess == hn::Zero(WordTag())));
      }
    }
  }

  HWY_INLINE void Use(const Entry& entry, const Masks& lanes, int sign) const {
    for (int k = entry.needs.begin; k < entry.needs.end; ++k) {
      const int word = needs_[k].word;
      const auto units = hn::Set(WordTag(), static_cast<Word>(sign) * needs_[k].units);
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const auto used = hn::Load(WordTag(), Used(word, v));
        hn::Store(hn::IfThenElse(hn::RebindMask(WordTag(), lanes[v]), used + units, used),
                  WordTag(), Used(word, v));
      }
    }
  }

  // `event` has come in its first lane, so those that awaited only that are now worth a look.
  // Returns how many of them are more urgent than `rank`.
  HWY_INLINE int Announce(Event event, int rank) {
    int more_urgent = 0;
    for (const int i : table_.watchers(event)) {
      if (--progress_[i].references_left > 0) continue;
      int place = waiting_count_++;
      for (; place > 0 && entries_[waiting_[place - 1]].rank > entries_[i].rank; --place) {
        waiting_[place] = waiting_[place - 1];
      }
      waiting_[place] = i;
      more_urgent += entries_[i].rank < rank ? 1 : 0;
    }
    return more_urgent;
  }

  // A masked store would do, but is many times slower on AMD's processors.
  static HWY_INLINE void StoreWhere(hn::Mask<Tag> lanes, hn::Vec<Tag> times, Real* row, int v) {
    hn::Store(hn::IfThenElse(lanes, times, At(row, v)), Tag(), row + v * kInVector);
  }

  static HWY_INLINE int Count(const Masks& masks) {
    size_t count = 0;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) count += hn::CountTrue(Tag(), masks[v]);
    return static_cast<int>(count);
  }

  HWY_INLINE Word* Used(int word, int v) const { return used_ + word * kWidth + v * kInVector; }

  const Table& table_;
  const Entry* const entries_;
  const Need* const needs_;
  typename Table::Scratch::Progress* const progress_;
  int* const waiting_;
  int* const running_;
  Word* const used_;
  int waiting_count_ = 0;
  int running_count_ = 0;
  int unstarted_count_ = 0;  // In some lane.
};

}  // namespace ballast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
