#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/step_meter.h"
#include "core/check/rehearsal.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// What start rules make sure of, for all durations within some ranges. What it claims is true.
// Without calendars and foreseen links it also finds all that is.
//
// A lead is the least time by which the event asked about, the subject, follows another. Leads pass
// back from the subject along its chains of rules, with every duration at its shortest. They then
// pass forwards, with every duration at its longest: the subject follows a start by as much as it
// follows each of that activity's rules.
class RuleGuarantees {
 public:
  // One that queues may start work later than its rules allow. One that chooses also picks modes.
  enum class Executor : uint8_t { kFollowsRules, kQueues, kChooses };

  // `rules` are in execution order. `order` lists every activity after those that its rules refer
  // to; questions are quickest if it is by time.
  RuleGuarantees(const Problem& problem, std::span<const StartRule> rules,
                 std::span<const int> order, DurationRanges ranges, StepMeter& meter,
                 Executor executor = Executor::kFollowsRules);

  // Whether `lag` is never missed by more than `slack`. Questions about one event share their work
  // when they are asked in a row.
  bool Keeps(const Lag& lag, double slack);

 private:
  struct Leads {
    double start;
    double finish;
  };

  // What a length can come to in the time that the question counts.
  struct Span {
    double least;
    double most;
  };

  bool HasLatestStart(int activity) const {
    return activity == kOrigin || has_latest_start_[activity];
  }
  void Begin(Event subject, int calendar);

  // Follows chains of rules back from the subject, as far as this position in `order_`.
  void TraceBackTo(int position);
  void Trace(const StartRule& rule, double lead);

  // Passes leads forwards, between two positions.
  void Compare(int first, int last);
  double LeadOverStart(int activity, double lead_over_rules) const;

  // The lead over the time that `rule` allows, and over an event.
  double LeadOver(const StartRule& rule) const;
  double LeadOver(Event event) const;

  bool IsCounted(const Calendar* calendar) const;
  Span Counted(Span length, const Calendar* calendar) const;
  Span DelayOf(const StartRule& rule) const;
  Span DurationOf(int activity) const;
  Leads& Touch(int activity);

  const Problem& problem_;
  StepMeter& meter_;
  const DurationRanges ranges_;
  const Execution earliest_;
  const Execution latest_;
  const std::span<const int> order_;
  std::vector<int> positions_;
  std::vector<bool> has_latest_start_;  // Its rules alone tell when it starts.
  std::vector<std::vector<StartRule>> rules_of_;
  std::vector<std::vector<StartRule>> waits_for_;  // Rules of kWaitForFinish, by reference.

  Event subject_;
  const Calendar* clock_ = nullptr;  // Whose working time leads count, if not elapsed time.
  int untraced_ = 0;                 // The last position whose rules have not been followed.
  double lead_over_origin_ = 0;
  std::vector<Leads> leads_;
  std::vector<bool> is_touched_;
  std::vector<int> touched_;
};

}  // namespace ballast
