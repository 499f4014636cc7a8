#include "core/formats/planning/forward_pass.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ballast::planning {
namespace {

class Pass {
 public:
  Pass(const Schedule& schedule, const Network& network, const Timekeeper& keeper,
       Findings& findings)
      : schedule_(schedule),
        network_(network),
        keeper_(keeper),
        findings_(findings),
        placements_(network.nodes.size()) {}

  std::vector<Placement> Run() && {
    for (const int i : network_.order) {
      const Node& node = network_.nodes[i];
      const Task& task = schedule_.tasks[node.task];
      Placement& placement = placements_[i];
      for (const Arc& arc : node.arcs) {
        const Tie tie = TieOf(arc, task);
        if (std::isfinite(tie.bound)) placement.ties.push_back(tie);
      }
      if (task.is_activity() && !task.is_finished()) {
        PlaceWork(task, placement);
      } else if (task.is_outside || (task.is_manual && task.is_summary && i != node.task)) {
        placement.start = keeper_.TimeOf(task.stored_start, -kInfinity);
        placement.finish = keeper_.TimeOf(task.stored_finish, -kInfinity);
      } else {
        PlaceInstant(node, placement);
      }
    }
    return std::move(placements_);
  }

 private:
  // A time that is infinite stands for no limit, and stays so.
  double Shifted(double time, int calendar, double hours) const {
    return std::isfinite(time) ? keeper_[calendar].Add(time, hours) : time;
  }

  Tie TieOf(const Arc& arc, const Task& successor) const {
    const Task& predecessor = schedule_.tasks[network_.nodes[arc.from].task];
    const auto& actual = arc.from_start ? predecessor.actual_start : predecessor.actual_finish;
    double time = arc.from_start ? placements_[arc.from].start : placements_[arc.from].finish;
    Tie tie{arc};
    if (actual && !predecessor.data_date) {
      time = keeper_.TimeOf(actual, 0);
      tie.is_dated = true;
    } else if (actual) {
      const double now = keeper_.TimeOf(successor.data_date, 0);
      const double spent = keeper_.Between(arc.lag.calendar, keeper_.TimeOf(actual, 0), now);
      tie.arc.lag.hours = std::max(0.0, arc.lag.hours - spent);
      tie.is_dated = arc.from_start && predecessor.lags_count_from_data_date;
      if (tie.is_dated) time = now;
    }
    tie.bound = Shifted(time, arc.lag.calendar, tie.arc.lag.hours);
    return tie;
  }

  void PlaceInstant(const Node& node, Placement& placement) const {
    const Task& task = schedule_.tasks[node.task];
    if (node.role == Node::Role::kFirstStart && !placement.ties.empty()) {
      placement.ties = {std::ranges::min(placement.ties, {}, &Tie::bound)};
    } else if (node.role == Node::Role::kGate) {
      placement.earliest_start = keeper_.TimeOf(task.earliest_start, -kInfinity);
    } else if (node.role == Node::Role::kTask) {
      placement.earliest_start = keeper_.TimeOf(task.data_date, -kInfinity);
    }
    placement.start = placement.earliest_start;
    for (const Tie& tie : placement.ties) placement.start = std::max(placement.start, tie.bound);
    placement.finish = placement.start;
  }

  void PlaceWork(const Task& task, Placement& placement) {
    const std::vector<Tie> ties = std::move(placement.ties);
    const auto lateness = [&](Stint stint) {
      const Placement placed = Placed(task, stint, ties);
      return std::pair(placed.finish, -placed.start);
    };
    placement = Placed(task, std::ranges::max(task.stints, {}, lateness), ties);
    const double expected = keeper_.TimeOf(task.expected_finish, -kInfinity);
    if (const Stint work = placement.work; work.hours > 0 && expected > placement.start) {
      const double hours = keeper_.Between(work.calendar, placement.start, expected);
      placement = Placed(task, {work.calendar, hours}, ties);
    }
    if (placement.ties.size() < ties.size()) {
      findings_.WarnOf(Phrase::Of("into ", Instance(task)), kLeftOut,
                       "links are left out where a fixed date overrides them");
    }
    if (task.stints.size() > 1 && std::ranges::any_of(task.stints, [&](Stint stint) {
          return stint.calendar != placement.work.calendar;
        })) {
      findings_.NoteOf(
          Instance(task), kAssumed,
          "activities on several resources' calendars follow the one that finishes last");
    }
    placement.was_split = IsSplit(task, placement.work);
    if (placement.was_split) {
      findings_.WarnOf(Instance(task), kLeftOut,
                       "split tasks are planned in one piece, without their gaps");
    }
    if (task.has_levelling_delay) {
      findings_.WarnOf(Instance(task), kLeftOut,
                       "delays from the planning tool's own levelling are dropped");
    }
    if (task.is_as_late_as_possible && !task.has_started()) {
      findings_.WarnOf(Instance(task), kAssumed,
                       "activities set to be as late as possible are planned as early as possible");
    }
  }

  bool IsSplit(const Task& task, Stint work) const {
    constexpr double kShortestGap = 1.0 / 60;  // In hours.
    if (!task.contoured_span) return false;
    const auto [start, finish] = *task.contoured_span;
    return keeper_.Between(work.calendar, keeper_.TimeOf(start, 0), keeper_.TimeOf(finish, 0)) >
           work.hours + kShortestGap;
  }

  // The earliest start, from time 0 on, that keeps `bound` for the start or the finish of `work`.
  double StartFor(const Task& task, Stint work, double bound, bool is_of_finish) const {
    const double start =
        std::max(0.0, Shifted(bound, work.calendar, is_of_finish ? -work.hours : 0));
    const bool needs_working_time = work.hours > 0 || task.is_start_milestone;
    return needs_working_time && std::isfinite(start) ? keeper_[work.calendar].FirstOpen(start)
                                                      : start;
  }

  Placement Placed(const Task& task, Stint work, const std::vector<Tie>& ties) const {
    const double now = keeper_.TimeOf(task.data_date, -kInfinity);
    Placement placed{.work = work, .ties = ties};
    placed.earliest_start = std::max(
        {now,
         Shifted(keeper_.TimeOf(task.earliest_start, -kInfinity), work.calendar,
                 task.hours_since_earliest_start),
         ties.empty() && !task.has_started() ? keeper_.TimeOf(task.project_start, now) : now});
    placed.earliest_finish = keeper_.TimeOf(task.earliest_finish, -kInfinity);
    const auto start_for = [&](const Tie& tie) {
      return StartFor(task, work, tie.bound, tie.arc.to_finish);
    };
    placed.start = std::max(StartFor(task, work, placed.earliest_start, false),
                            StartFor(task, work, placed.earliest_finish, true));
    for (const Tie& tie : ties) placed.start = std::max(placed.start, start_for(tie));

    const double latest = std::max(
        StartFor(task, work, now, false),
        std::min(StartFor(task, work, keeper_.TimeOf(task.latest_start, kInfinity), false),
                 StartFor(task, work, keeper_.TimeOf(task.latest_finish, kInfinity), true)));
    if (task.dates_beat_links && placed.start > latest + Calendar::kSlack) {
      std::erase_if(placed.ties,
                    [&](const Tie& tie) { return start_for(tie) > latest + Calendar::kSlack; });
      placed.start = placed.earliest_start = latest;
      placed.earliest_finish = -kInfinity;
    }
    placed.finish = Shifted(placed.start, work.calendar, work.hours);
    return placed;
  }

  const Schedule& schedule_;
  const Network& network_;
  const Timekeeper& keeper_;
  Findings& findings_;
  std::vector<Placement> placements_;
};

}  // namespace

std::vector<Placement> ForwardPass(const Schedule& schedule, const Network& network,
                                   const Timekeeper& keeper, Findings& findings) {
  return Pass(schedule, network, keeper, findings).Run();
}

}  // namespace ballast::planning
