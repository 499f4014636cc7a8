#pragma once

#include <optional>
#include <vector>

#include "core/api/task.h"
#include "core/solver/solver.h"

namespace ballast {

// Passes a solver's reports on at the pace that `TaskControl` promises, and keeps a short record of
// the improvements. Times are seconds since the task began.
class ProgressRelay {
 public:
  // Both arguments outlive it.
  ProgressRelay(const Problem& problem, const TaskControl& control)
      : problem_(problem), control_(control) {}

  void Observe(double time, Phase phase, const SearchProgress& progress);

  // Adds the improvements, and `time` as the time taken.
  void Summarise(double time, v1::SearchSummary& summary) const;

 private:
  void RecordImprovement();
  void Checkpoint(double time, const Plan* improved_plan);

  const Problem& problem_;
  const TaskControl& control_;
  v1::Progress latest_;
  double last_report_ = 0;
  double last_checkpoint_ = 0;
  std::optional<Plan> unsaved_plan_;
  std::vector<v1::Progress> improvements_;
};

}  // namespace ballast
