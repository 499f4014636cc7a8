#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/dispatch/dispatcher.h"
#include "core/plan/plan.h"
#include "core/risk/sampling/block.h"
#include "core/risk/simulation/dispatch_table.h"
#include "core/risk/simulation/period_table.h"

namespace ballast {

// A block is executed in strips of at most this many scenarios. On calendars they are wider, since
// to find a strip's periods costs the same however wide it is.
inline constexpr int kPlainStrip = 64;

// Start rules and lags in the flat form that the vector kernel executes. Its times are a table with
// a row for each event, as `IndexOf` numbers them, and then the rows of its `conversions()`.
//
// `Real` is float for the search, where speed counts, and double for certificates, where rounding
// must not build up along a path. Uncertain durations are floats in both.
template <typename Real>
class RuleProgram {
 public:
  // In place of a position in `tables()`.
  static constexpr int16_t kNoTable = -1;

  // A rule: the time in `row` plus `delay`, and then something more for two of the kinds.
  struct Term {
    enum class Kind : uint8_t {
      kAfter,
      kUnlessFinished,  // Or the time in the next row, if that is earlier.
      kBeforeFinish,    // That is the time for the finish, not the start.
    };

    int row;
    Kind kind;
    int16_t table;  // Of the calendar that the delay counts on.
    Real delay;
  };

  // An activity, which starts at the latest of the terms from the previous step's end to its own.
  struct Step {
    int activity;
    int terms_end;
  };

  // What the kernel knows of an activity, whatever the rules.
  struct Work {
    int duration_row;  // In a block of scenarios.
    int16_t table;
    bool pauses;
    bool is_fixed;
    Real duration;  // If it is fixed.
    Real room;
  };

  // A further row of times: the working time by the times of another row.
  struct Conversion {
    int from_row;
    int16_t table;
  };

  // A lag that can be missed. With f the time in `from_row`, it is missed if the time in `to_row`
  // is below f * shrink + gap, or below f + firm_gap: the first allows for rounding in proportion
  // to the times, and the second limits that allowance.
  struct Check {
    int lag;
    int late_activity;
    int from_row;
    int to_row;
    Real shrink;
    Real gap;
    Real firm_gap;
  };

  struct Due {
    int row;
    Real time;
    Real weight;
  };

  // `problem` must outlive it.
  explicit RuleProgram(const Problem& problem, DurationRows layout = DurationRows::kByActivity);

  // Call it when the activity's mode has changed, and load a plan again before the next run.
  void FollowMode(int activity);

  // Takes rules in execution order. Allocates nothing once warm.
  void Load(std::span<const StartRule> rules);

  // Takes a plan of any kind, which is to run on so many scenarios at a time. One that chooses
  // needs a row for each option.
  void Load(const Plan& plan, int scenarios_at_once = kScenariosInBlock);

  const Problem& problem() const { return *problem_; }

  // Null unless the plan is for it to execute. It is then all that has been loaded.
  Dispatcher* dispatcher() const {
    return kernel_ == Kernel::kEvents ? dispatcher_.get() : nullptr;
  }

  bool dispatches() const { return kernel_ == Kernel::kDispatchInLanes; }
  const DispatchTable<Real>& dispatch_table() const { return *dispatch_table_; }

  int row_count() const { return event_count() + static_cast<int>(conversions_.size()); }
  int event_count() const { return EventCount(problem_->activity_count()); }

  int widest_strip() const { return problem_->uses(kCalendars) ? kScenariosInBlock : kPlainStrip; }

  // Whether every term is a plain sum, and every finish too.
  bool adds_up() const { return !problem_->uses(kCalendars | kForeseenLinks) && !counts_work_; }

  std::span<const Step> steps() const { return steps_; }
  std::span<const Term> terms() const { return terms_; }
  const Work& work(int activity) const { return work_[activity]; }
  std::span<const Conversion> conversions() const { return conversions_; }
  std::span<const Due> dues() const { return dues_; }

  // Those of one late activity are adjacent.
  std::span<const Check> checks() const { return checks_; }

  // The finishes that can be the last of all.
  std::span<const int> last_rows() const { return last_rows_; }

  // Whether a term or a check reads the activity's start.
  bool reads_start(int activity) const { return (uses_[activity] & kStartIsRead) != 0; }

  std::span<const PeriodTable<Real>> tables() const { return tables_; }

  // How far rounding may carry work past the end of a period.
  Real slack() const { return slack_; }

 private:
  enum class Kernel : uint8_t { kRules, kDispatchInLanes, kEvents };
  enum Use : uint8_t { kStartIsRead = 1, kFinishIsAwaited = 2, kHasRules = 4 };

  int16_t TableOf(int calendar);
  void AddCheck(int position);
  void LoadTerms(std::span<const StartRule> rules);
  Term TermKeeping(const Lag& lag);
  void MeasureDepths(std::span<const StartRule> rules);
  void AllowForRounding();

  const Problem* problem_;
  DurationRows layout_;
  std::vector<PeriodTable<Real>> tables_;
  std::vector<int16_t> table_of_calendar_;
  std::vector<Work> work_;
  std::vector<Conversion> conversions_;
  std::vector<Check> checks_;
  std::vector<Due> dues_;
  std::vector<uint8_t> uses_by_checks_;

  std::vector<Step> steps_;
  std::vector<Term> terms_;
  std::vector<int> last_rows_;
  std::vector<uint8_t> uses_;
  bool counts_work_ = false;  // Some rule has a calendar.
  Real slack_ = 0;
  Kernel kernel_ = Kernel::kRules;

  // Each is made when it is first needed.
  std::unique_ptr<DispatchTable<Real>> dispatch_table_;
  std::unique_ptr<Dispatcher> dispatcher_;

  // What rounding builds up with, by activity after one for time 0: in floats the most rules on a
  // path to it, and in doubles the most uncertain work.
  std::vector<double> depths_;
};

}  // namespace ballast
