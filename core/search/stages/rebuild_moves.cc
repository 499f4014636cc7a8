#include "core/search/stages/rebuild_moves.h"

namespace ballast {

RebuildMoves::RebuildMoves(Worker& worker, const Draft& draft)
    : random_(worker.random()),
      tools_(worker.In(draft.modes)),
      durations_(draft.durations),
      current_{.flow = draft.flow, .makespan = kInfinity},
      part_(tools_.problem().activity_count()) {
  tools_.rebuilder().Time(draft.flow, durations_, current_);
}

void RebuildMoves::Step(double temperature) {
  if (current_.by_time.empty()) return;
  const double limit = current_.makespan + temperature * random_.Exponential();
  part_.Draw(tools_.traits(), current_, std::nullopt, random_);
  if (tools_.rebuilder().Rebuild(current_.flow, part_, durations_, limit, random_, trial_)) {
    tools_.rebuilder().Time(trial_, durations_, current_);
  }
}

void RebuildMoves::Save(Draft& draft) {
  draft.modes = tools_.problem().Modes();
  draft.durations = durations_;
  draft.flow = current_.flow;
}

}  // namespace ballast
