#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/search/timetable/resource_profile.h"
#include "core/search/traits.h"

namespace ballast {

// A start for every activity, under durations that may be padded.
struct Timetable {
  std::vector<double> starts;
  std::vector<double> durations;
};

// Serial schedule generation: places blocks one by one, each at its earliest fit.
//
// A block is a group of activities that move as one, so the maximum lags inside it need no further
// care, and neither do its holds. Any other activity is a block by itself. Of calendars it knows
// only how they stretch a lag, and of changeovers nothing.
class BlockScheduler {
 public:
  // No cycle of lags joins two `groups`. Within each, `timetable` keeps the lags and capacities.
  BlockScheduler(const Traits& traits, std::span<const std::vector<int>> groups,
                 Timetable timetable);

  int block_count() const { return static_cast<int>(blocks_.size()); }

  // Priorities that put first the blocks with the longest paths to the end or to a latest date.
  std::vector<double> Urgencies(std::span<const double> tails) const;

  // Priorities that put first the blocks that must start soonest to meet a due date.
  std::vector<double> DueUrgencies(std::vector<double> otherwise) const;

  // The same for the latest dates.
  std::vector<double> DateUrgencies(std::vector<double> otherwise) const;

  bool IsAlone(int activity) const { return blocks_[block_of_[activity]].size == 1; }

  // Gives an activity that is alone in its block other claims, and another length.
  void SetMode(int activity, std::span<const Claim> claims, double length);

  struct Cost {
    double makespan = 0;
    double tardiness = 0;  // Past due dates, weighted.
    double lateness = 0;   // Past latest dates, summed.
  };

  // Replaces `times`, which are priorities (lowest first), with the blocks' starts.
  Cost Schedule(std::vector<double>& times);

  // Pushes the blocks of a schedule as late as they go and then as early, which packs them closer.
  Cost Justify(std::vector<double>& starts, double makespan);

  Timetable TimetableOf(std::span<const double> starts) const;

 private:
  // Backward, time runs from the end of the project and a block begins with its finish.
  enum Direction : uint8_t { kForward, kBackward };

  // A stretch over which a block holds the same units of a resource.
  struct Piece {
    std::array<double, 2> offset;
    double length;
    int resource;
    int units;
  };

  struct Arc {
    int block;
    double gap;
  };

  // Where a lag between two blocks is among their arcs.
  struct Tie {
    const Lag* lag;
    std::array<int, 2> positions;
  };

  struct Block {
    int size = 0;
    double length = 0;
    double release = 0;
    double latest_start = 0;
    std::vector<Piece> pieces;
    std::array<std::vector<Arc>, 2> successors;
  };

  void AddBlock(std::span<const int> members);
  double GapOf(const Lag& lag) const;
  void AddLag(const Lag& lag);
  void Measure(const Tie& tie);
  std::vector<double> PassedBack(std::vector<double> latest, std::vector<double> otherwise) const;
  void Generate(Direction direction, std::vector<double>& times);
  double Place(Direction direction, const Block& block, double start);

  const Traits* traits_;
  Timetable within_blocks_;  // Starts count from the block's.
  std::vector<int> block_of_;
  std::vector<Block> blocks_;
  std::vector<int> due_;                // Activities.
  std::vector<std::vector<Tie>> ties_;  // By activity, if there are choices of mode.

  std::vector<ResourceProfile> profiles_;
  std::vector<double> earliest_;
  std::vector<int> waiting_;
  std::vector<std::pair<double, int>> ready_;
};

}  // namespace ballast
