#pragma once

#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/search/flow/flow.h"
#include "core/search/mode_choice.h"
#include "core/search/traits.h"

namespace ballast {

// One time in each of four scenarios. Every processor has vectors this wide.
using Times = float __attribute__((vector_size(4 * sizeof(float))));

inline Times Later(Times a, Times b) { return a > b ? a : b; }
inline float Mean(Times times) { return ((times[0] + times[2]) + (times[1] + times[3])) / 4; }

// An editable plan: each activity's mode, the sequence of work on each unit of each resource, and
// the times that follow from those in a few scenarios. It keeps holds, changeovers, and forward and
// foreseen links. No edit closes a cycle, so it stays a plan for any durations. It does not see
// lags that can be missed, and of calendars only how they stretch work.
//
// Edits are made within a *focus*, a stretch of the activities in order of time. The heads before
// it and the tails after it cannot change, so an edit, its timing and its undoing cost the same in
// a project of any size.
class Schedule {
 public:
  static constexpr int kNone = -1;

  // An activity's turn on one unit. A unit's turns form a ring, with one for kOrigin at its ends.
  struct Turn {
    int activity = kOrigin;
    int unit = kNone;
    int release = IndexOf(Event());  // As `IndexOf` numbers events, as are all here.
    int previous = kNone;
    int next = kNone;
  };

  // An activity starts no earlier than `gap` after the event `from`.
  struct Arc {
    int from = IndexOf(Event());
    float gap = 0;
  };

  // Whether there are few enough units to tell them apart, no budgets, and no loop of links.
  static bool Suits(const Traits& traits);

  // `flow` is for the present modes of `traits`, which outlive it. `seed` draws the scenarios.
  Schedule(const Traits& traits, const Flow& flow, uint64_t seed);
  // `order` has every activity, after all that it waits for.
  void Save(std::span<const int> order, Flow& flow) const;
  // Such an order, unless the flow `has_cycle` or `Move` has been used.
  std::span<const int> order() const { return order_; }
  bool has_cycle() const { return has_cycle_; }
  const ModeChoice& modes() const { return modes_; }

  // Puts the focus on `size` activities, around the one at the share `place` of all. Work that
  // must start at once stays outside, and so does everything if the flow has a cycle.
  // Returns the mean makespan. The cost is that of the whole project.
  float Focus(double place, int size);
  // In topological order.
  std::span<const int> focus() const { return {order_.data() + begin_, order_.data() + end_}; }
  // An activity's position in the focus. It is negative before the focus, and too large after it.
  int position(int activity) const { return ranks_[activity + 1] - begin_; }
  bool IsInFocus(int activity) const { return position(activity) >= 0 && !IsAfterFocus(activity); }
  bool IsAfterFocus(int activity) const { return ranks_[activity + 1] >= end_; }

  // Takes an activity's turns away, and leaves its links. It is in the focus, as are its releases.
  void Remove(int activity);
  bool is_removed(int activity) const { return is_removed_[activity] != 0; }
  // Gives a removed activity a mode, and for each unit of each of its claims in order a turn before
  // the next of `followers`. Returns the rest of those.
  std::span<const int> Insert(int activity, int mode, std::span<const int> followers);
  // Follows the insertions of one job, which lies in the focus in topological order. False if they
  // have closed a cycle, and then only `Undo` may follow.
  bool Reorder(std::span<const int> job);
  // Each ends a series of edits.
  void Keep();
  void Undo();

  // Puts a turn before another on its unit, for good. The order and the times are the caller's to
  // keep.
  void Move(int index, int follower);

  // Brings the heads and tails in the focus up to date. Returns the longest paths through it.
  Times Retime();
  // The longest path to an event, and from it.
  Times& head(int event) { return heads_[event]; }
  Times tail(int event) const { return tails_[event]; }
  // From the heads of all that it waits for.
  Times EarliestStart(int activity) const {
    Times start = {};
    for (const Arc& arc : arcs(activity)) start = Later(start, heads_[arc.from] + arc.gap);
    return start;
  }
  // A removed activity takes the least of its modes' durations.
  Times duration(int activity) const { return durations_[activity]; }
  Times duration(int activity, int mode) const {
    return option_durations_[traits_.problem().model().first_option(activity) + mode];
  }

  // Those of its links, and then one for each of its turns.
  std::span<const Arc> arcs(int activity) const {
    return {arcs_.data() + first_arcs_[activity], arcs_.data() + first_arcs_[activity + 1]};
  }
  std::span<const Arc> link_arcs(int activity) const {
    return arcs(activity).first(first_turn(activity) - first_arcs_[activity]);
  }
  // An activity's turns are [first_turn, end_of_turns). Those that its mode does not use have no
  // unit.
  int first_turn(int activity) const { return first_turns_[activity]; }
  int end_of_turns(int activity) const { return first_arcs_[activity + 1]; }
  const Turn& turn(int index) const { return turns_[index]; }
  // The one for kOrigin.
  int RingOf(int unit) const { return first_arcs_.back() + unit; }
  // The last turn on a unit that begins before the focus.
  int entry(int unit) const { return entries_[unit]; }
  // A resource's units are numbered up to the next one's first.
  int first_unit(int resource) const { return first_units_[resource]; }
  int unit_count() const { return first_units_.back(); }
  bool has_changeovers() const { return has_changeovers_; }
  // In elapsed time. Either activity may be kOrigin.
  float Changeover(int unit, int first, int second) const {
    return has_changeovers_ && second != kOrigin ? StretchedChangeover(unit, first, second) : 0;
  }

 private:
  int activity_count() const { return traits_.problem().activity_count(); }
  float StretchedChangeover(int unit, int first, int second) const;

  void DrawDurations(Random random);
  void LayOut();
  void Load(const Flow& flow);
  int SortByTime();
  void NoteBorder(int activity, int index);
  void SetMode(int activity, int mode);
  void Attach(int index, const Turn& turn);
  void Detach(int index);
  void UpdateArc(int index);
  void Rank();

  const Traits& traits_;
  const bool has_changeovers_;
  ModeChoice modes_;
  std::vector<Times> option_durations_;
  std::vector<Times> durations_;
  std::vector<char> is_removed_;

  std::vector<int> first_units_;
  std::vector<int> resources_;  // By unit.
  // An activity's turn and the arc that it makes have one index. The rings' own turns come last.
  std::vector<Arc> arcs_;
  std::vector<Turn> turns_;
  std::vector<int> first_arcs_;
  std::vector<int> first_turns_;

  std::vector<int> order_;  // Topological.
  std::vector<int> ranks_;  // Positions in `order_`, by activity after one for kOrigin.
  bool has_cycle_ = false;
  int begin_ = 0;
  int end_ = 0;
  std::vector<Times> heads_;  // By event, as are the next two.
  std::vector<Times> tails_;
  std::vector<Times> exits_;  // The tails by links that leave the focus.
  std::vector<int> entries_;  // By unit.
  std::vector<int> leavers_;  // The first turns that begin after the focus.

  // What the edits since the last `Keep` or `Undo` have replaced.
  std::vector<std::pair<int, Turn>> old_turns_;
  std::vector<std::pair<int, int>> old_modes_;
  std::vector<int> old_focus_;
  std::vector<int> levels_;  // Scratch memory for `Reorder`, as are the next two.
  std::vector<int> sorted_;
  std::vector<int> places_;
};

}  // namespace ballast
