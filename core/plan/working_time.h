#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// One calendar that everything follows is only a change of clock. This is the problem in that
// calendar's working time, where times add up, so every stage, bound and proof applies to it. All
// positions are the same in both. Capacities that vary are always at their highest in it.
class WorkingTime {
 public:
  // Nothing unless `problem`, which must outlive it, has calendars and they are all one.
  static std::optional<WorkingTime> Of(const Problem& problem);

  const Problem& problem() const { return problem_; }
  const Calendar& calendar() const { return *calendar_; }

  // Nothing if a delay counts other time than the calendar's.
  std::optional<std::vector<StartRule>> ToWorking(std::span<const StartRule> rules) const;

  // The same plan for the problem as it was stated.
  Plan ToElapsed(Plan plan) const;

 private:
  WorkingTime(const Problem& stated, int calendar);

  const Problem* stated_;
  int index_;
  const Calendar* calendar_;
  Problem problem_;
};

}  // namespace ballast
