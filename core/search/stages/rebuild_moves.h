#pragma once

#include <vector>

#include "core/search/flow/neighbourhood.h"
#include "core/search/team/annealer.h"

namespace ballast {

// Shortens a flow's makespan under set durations and all the lags, by rebuilding parts of it. With
// padded durations, every flow that it visits has room for things to run late.
class RebuildMoves : public Moves {
 public:
  RebuildMoves(Worker& worker, const Draft& draft);

  void Step(double temperature) override;
  double energy() const override { return current_.makespan; }
  void Save(Draft& draft) override;

 private:
  Random& random_;
  Toolkit& tools_;
  const std::vector<double> durations_;
  TimedFlow current_;
  Neighbourhood part_;
  Flow trial_;
};

}  // namespace ballast
