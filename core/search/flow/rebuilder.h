#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/search/flow/chainer.h"
#include "core/search/flow/flow.h"
#include "core/search/flow/neighbourhood.h"
#include "core/search/flow/repairer.h"
#include "core/search/traits.h"
#include "core/temporal/temporal_network.h"

namespace ballast {

// Times flows and makes new ones, exactly under any lags, holds, changeovers and calendars.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class Rebuilder {
 public:
  Rebuilder(const Traits& traits, const Deadline& deadline);

  // The longest path through `flow` and the lags, or nothing if they cannot hold together.
  std::optional<double> Makespan(const Flow& flow, std::span<const double> durations);

  // The same in full. If it returns false, `timed` is as it was.
  bool Time(const Flow& flow, std::span<const double> durations, TimedFlow& timed);

  // Fits the activities of `part` into `base` again. The base may be for other modes of theirs.
  // False if it finds no flow whose makespan under `durations` is within `limit`.
  bool Rebuild(const Flow& base, const Neighbourhood& part, std::span<const double> durations,
               double limit, Random& random, Flow& flow);

  // A flow that keeps as many of `edges`, or as much of `wanted`, as the lags allow, and adds what
  // the resources need. They need not be complete, or even acyclic. With `noise`, in durations, it
  // chooses less well who waits.
  std::optional<Flow> Adopt(std::span<const Edge> edges, double noise, Random& random);
  std::optional<Flow> Adopt(const Flow& wanted, Random& random);

 private:
  std::optional<Flow> Adopt(std::span<const Edge> edges, const Chainer::Hints& hints, double noise,
                            Random& random);

  const Traits& traits_;
  Deadline deadline_;
  TemporalNetwork network_;
  Repairer repairer_;
  Chainer chainer_;
  std::vector<int> by_time_;  // Nearly sorted already, from one flow to the next.
  Flow rest_;
  std::vector<Edge> edges_;
};

}  // namespace ballast
