#pragma once

#include <vector>

#include "core/api/task.h"
#include "core/solver/solver.h"

namespace ballast {

// Passes a solver's reports on at the pace that `TaskControl` promises, and keeps a short record of
// the improvements. Times are seconds since the task began.
class ProgressRelay {
 public:
  // `control` outlives it.
  explicit ProgressRelay(const TaskControl& control) : control_(control) {}

  void Observe(double time, Phase phase, const SearchProgress& progress);

  // Adds the improvements, and `time` as the time taken.
  void Summarise(double time, v1::SearchSummary& summary) const;

 private:
  void RecordImprovement();

  const TaskControl& control_;
  v1::Progress latest_;
  double last_report_ = 0;
  std::vector<v1::Progress> improvements_;
};

}  // namespace ballast
