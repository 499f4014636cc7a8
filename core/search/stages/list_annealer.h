#pragma once

#include <vector>

#include "core/search/mode_choice.h"
#include "core/search/team/worker.h"
#include "core/search/timetable/block_scheduler.h"
#include "core/search/timetable/blocks.h"

namespace ballast {

// Improves a timetable by changing the order in which its blocks are placed, and the modes of
// activities that are blocks by themselves. Each step shifts a few blocks, generates the schedule
// and justifies it. This packs resources well and knows nothing of risk, beyond any padding in the
// durations.
class ListAnnealer {
 public:
  // Begins with the most urgent blocks first. `blocks` are for the modes of `traits`, and
  // have up to `padding` spreads in their durations.
  ListAnnealer(Worker& worker, SharedTraits traits, const Blocks& blocks, double padding);

  // `progress` rises from 0 to 1 as the search cools.
  void Step(double progress);

  double energy() const { return current_.energy; }
  void ContinueFrom(const ListAnnealer& other);

  // Offers and drafts the best timetable, if it is new and keeps the latest dates.
  void Publish();

 private:
  struct Schedule {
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
  SharedTraits traits_;
  const double scale_;
  double padding_;
  BlockScheduler scheduler_;
  std::vector<int> applied_modes_;
  Schedule trial_;
  Schedule current_;
  Schedule best_;
  bool unpublished_ = true;
};

}  // namespace ballast
