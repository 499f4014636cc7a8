#pragma once

#include <vector>

#include "core/search/mode_choice.h"
#include "core/search/team/annealer.h"
#include "core/search/timetable/blocks.h"

namespace ballast {

// Improves a timetable by changing the order in which its blocks are placed, and the modes of
// activities that are blocks by themselves. Each step shifts a few blocks, generates the schedule
// and justifies it. This packs resources well and knows nothing of risk, beyond any padding in the
// durations.
class ListMoves : public Moves {
 public:
  // `blocks` are for `modes`, and have up to `padding` spreads in their durations. It begins with
  // their timetable if they `are_placed`, and otherwise with the most urgent first.
  ListMoves(Worker& worker, const std::vector<int>& modes, const Blocks& blocks, bool are_placed,
            double padding);

  void Step(double temperature) override;
  double energy() const override { return current_.energy; }
  // A timetable that misses a latest date is worth nothing.
  double Cost(double /*least*/) override { return current_.lateness > 0 ? kInfinity : energy(); }
  void Save(Draft& draft) override;

 private:
  struct State {
    ModeChoice modes;
    std::vector<double> starts;
    double lateness = 0;
    double energy = 0;
  };

  bool ChangeModes();
  // Puts the scheduler in these modes. False if that would change a block of several activities.
  bool Apply(const ModeChoice& modes);
  // Turns the trial's priorities into a schedule.
  void Decode();

  Worker& worker_;
  const Traits& traits_;
  const Tuning::Lists& tuning_;
  const double padding_;
  BlockScheduler scheduler_;
  std::vector<int> applied_modes_;
  State trial_;
  State current_;
};

}  // namespace ballast
