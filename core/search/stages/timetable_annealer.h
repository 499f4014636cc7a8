#pragma once

#include <vector>

#include "core/search/flow/flow.h"
#include "core/search/flow/neighbourhood.h"
#include "core/search/team/worker.h"

namespace ballast {

// Shortens a flow's makespan under set durations and all the lags, by rebuilding parts of it. With
// padded durations, every flow that it visits has room for things to run late.
class TimetableAnnealer {
 public:
  // Begins with the worker's draft. `heat` in (0, 1] is how much of it may be lost.
  TimetableAnnealer(Worker& worker, double heat);

  void Step(double progress);
  double energy() const { return current_.makespan; }
  void ContinueFrom(const TimetableAnnealer& other);

  // Offers and drafts the best flow, if it is new.
  void Publish();

 private:
  void MoveTo(const Flow& flow);

  Worker& worker_;
  SharedTraits traits_;
  std::vector<double> durations_;
  const double heat_;
  TimedFlow current_;
  Neighbourhood part_;
  Flow trial_;
  Flow best_;
  double least_makespan_;
  bool unpublished_ = true;
};

}  // namespace ballast
