#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/search/schedule/schedule.h"

namespace ballast {

// Puts a job back into a `Schedule` where it fits best, with a mode for each of its steps, and a
// gap on a unit for each of their claims. It is a branch and bound through the steps in order.
//
// The longest path through a step is its head, from the gaps chosen so far, and the tail of the
// turn that it goes before. That leaves out only paths that leave the job and come back, so it is a
// lower bound, and nearly always exact.
//
// A job that holds its units deadlocks if a turn that it goes before leads to one that it follows
// while it still has the first unit. So each activity is labelled with the last turn on each unit
// that leads to it, and a choice of gap raises the first gap that is left on every other unit.
//
// Holds scratch memory, so keep one for each schedule and reuse it.
class JobInserter {
 public:
  JobInserter(const Traits& traits, Schedule& schedule);

  struct Request {
    // In the focus and in topological order. Those that are not removed keep their turns.
    std::span<const int> job;
    Times longest;  // From the last `Retime`, after which nothing has been edited.
    float limit;    // On the mean of the longest paths.
    // If given, a way to avoid: each turn that the job went before, in order of its claims.
    std::span<const int> taboo;
  };

  // False if a bounded search finds no way within the limit, and the schedule must then be undone.
  bool Insert(const Request& request, Random& random);

 private:
  // For each column, one more than a position in the focus, or 0. Column 0 is for the job's own
  // steps, which it numbers from 1, and each unit that the job might use has another.
  static constexpr int kColumns = 8;
  using Labels = int16_t __attribute__((vector_size(kColumns * sizeof(int16_t))));

  // A turn that the search has chosen.
  struct Choice {
    Times onward;  // The tail after its release.
    int activity;
    int release;  // The event.
    int unit;
    int next;  // The turn that it goes before.
  };

  // What is known on the way down.
  struct Node {
    int step;
    int first_open;  // No earlier choice still has its unit.
    Times bound;
    Times start;
    Times duration;
    Times tail;      // From the start.
    Labels* floors;  // No gap before the turn at these positions is left.
  };

  void AssignColumns();
  void Label();
  Labels* LabelsOf(int activity) {
    return &labels_[width_ * std::max(0, schedule_.position(activity) + 1)];
  }
  static int16_t At(const Labels* labels, int column) {
    return labels[column / kColumns][column % kColumns];
  }
  bool CanFollow(const Node& node, const Labels* labels) const;
  bool IsReleased(const Choice& choice, int step) const;
  Labels* Raised(Labels* floors, const Labels* labels) const;
  bool IsHeld(const Node& node, int unit) const;
  int FirstGap(const Node& node, int unit) const;

  void VisitStep(Node node);
  void VisitClaims(const Node& node, std::span<const Claim> claims, int taken);
  void VisitGaps(const Node& node, std::span<const Claim> claims, int taken, int unit);
  void FinishStep(Node node);
  void Record(float cost);

  const Traits& traits_;
  Schedule& schedule_;
  std::vector<int> columns_;  // By unit, or 0.
  std::vector<int> units_;    // Those with a column.
  int width_ = 0;             // Of one activity's labels.
  std::vector<Labels> labels_;
  std::vector<Labels> floors_;

  Request request_;
  std::vector<int> modes_;  // By step.
  int first_mode_ = 0;      // Where the modes of each step are tried from.
  int visits_left_ = 0;
  std::vector<Choice> choices_;
  std::vector<int> best_modes_;  // Empty until a way is found.
  std::vector<int> best_followers_;
};

}  // namespace ballast
