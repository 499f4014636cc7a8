#pragma once

#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/sampling/block.h"

namespace ballast {

// The vector kernel dispatches scenarios in multiples of this many.
inline constexpr int kScenariosDispatchedTogether = 32;

// Whether that kernel can execute a plan that needs a dispatcher, and is ahead of `Dispatcher` on
// it. It is while few activities wait at once.
bool IsQuickerInLanes(const Problem& problem, const Plan& plan);

// About how long one scenario takes by the quicker of the two, and by `Dispatcher`.
double SecondsToDispatch(const Problem& problem, const Plan& plan);
double SecondsToDispatchByEvents(const Problem& problem);

// What the vector kernel needs, beside a `RuleProgram<Real>`, to dispatch.
//
// The units in use are packed into words as wide as a time, a field for each resource. A field
// counts up from as far below its top bit as there are units, so that one addition and one test of
// those bits tell whether an activity fits on all the resources of a word.
template <typename Real>
class DispatchTable {
 public:
  using Word = std::conditional_t<std::is_same_v<Real, float>, uint32_t, uint64_t>;

  // An activity's units of the resources in one word.
  struct Need {
    int word;
    Word units;
    Word top_bits;
  };

  // A stretch of one of the lists.
  struct Range {
    int begin = 0;
    int end = 0;
  };

  struct Entry {
    int rank = 0;
    Range terms;  // Of the program.
    Range needs;
    int reference_count = 0;  // Terms that watch another activity.

    // Whether its terms and its finish are plain sums.
    bool adds_up = true;

    // Whether it can become ready between two finishes.
    bool is_timed = false;

    // Whether its start can make a more urgent activity ready.
    bool can_unblock = false;
  };

  // The kernel's working memory, which has room for any execution.
  struct Scratch {
    struct Progress {
      int references_left;  // Not yet met in any lane.
      int lanes_left;       // In which it has not started.
      bool has_finished;    // In any lane.
    };

    std::vector<Progress> progress;
    std::vector<int> waiting;  // In some lane, perhaps. The most urgent first.
    std::vector<int> running;  // Likewise, in any order.
    Rows<Word> used;           // A row for each word.
  };

  // `problem` must outlive it. `plan` is any that dispatches.
  DispatchTable(const Problem& problem, const Plan& plan);

  // Takes a plan that dispatches. Allocates nothing once warm.
  void Load(const Plan& plan);

  std::span<const int> priorities() const { return priorities_; }
  std::span<const Entry> entries() const { return entries_; }
  std::span<const Need> needs() const { return needs_; }
  std::span<const Word> empty_words() const { return empty_words_; }

  // The activities with a rule that cannot be met before this event, once for each such rule.
  std::span<const int> watchers(Event event) const {
    const Range range = watcher_ranges_[IndexOf(event)];
    return {watchers_.data() + range.begin, watchers_.data() + range.end};
  }

  // The latest time that is simultaneous with `time` is time + min(time * share, most) + least.
  struct Blur {
    Real share;
    Real most;
    Real least;
  };
  const Blur& blur() const { return blur_; }

  Scratch& scratch() const { return scratch_; }

 private:
  void PackResources(const std::vector<bool>& is_scarce);
  void MeasureBlur();
  void ListWatchers(std::span<const StartRule> rules);

  const Problem* problem_;
  std::vector<Need> needs_;
  std::vector<Word> empty_words_;
  Blur blur_{};

  std::vector<int> priorities_;
  std::vector<Entry> entries_;
  std::vector<Range> watcher_ranges_;  // By event.
  std::vector<int> watchers_;

  mutable Scratch scratch_;
};

}  // namespace ballast
