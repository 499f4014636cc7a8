#include "core/formats/planning/forward_pass.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/formats/planning/assignments.h"
#include "core/formats/planning/loops.h"
#include "core/formats/schedule/summaries.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

class Pass {
 public:
  Pass(const Timekeeper& keeper, const Rules& rules, Reading& reading)
      : keeper_(keeper), rules_(rules), reading_(reading), relations_(reading.schedule.relations) {}

  void Run() {
    std::vector<std::vector<int>> incoming(reading_.schedule.rows.size());
    for (int k = 0; k < std::ssize(relations_); ++k) incoming[relations_[k].successor].push_back(k);
    reading_.placements.resize(incoming.size());
    for (const int row : reading_.order) {
      const ToolTask& task = reading_.TaskOf(row);
      Placement& placement = reading_.placements[row];
      for (const int k : incoming[row]) {
        const Tie tie = TieOf(k, task);
        if (std::isfinite(tie.bound)) placement.ties.push_back(tie);
      }
      if (task.has_work_left()) {
        PlaceWork(row, placement);
      } else if (task.is_outside) {
        placement.start = keeper_.TimeOf(task.stored_start, -kInfinity);
        placement.finish = keeper_.TimeOf(task.stored_finish, -kInfinity);
      } else {
        PlaceInstant(reading_.schedule.rows[row].kind, task, placement);
      }
    }
  }

 private:
  using Kind = ScheduleRow::Kind;

  // A time that is infinite stands for no limit, and stays so.
  double Shifted(double time, const std::string& calendar, double hours) const {
    return std::isfinite(time) ? keeper_[calendar].Add(time, hours) : time;
  }

  Tie TieOf(int relation, const ToolTask& successor) const {
    const auto& [from, to, link] = relations_[relation];
    const ToolTask& predecessor = reading_.TaskOf(from);
    const bool from_start = LeavesStart(link);
    const auto& actual = from_start ? predecessor.actual_start : predecessor.actual_finish;
    double time = from_start ? reading_.placements[from].start : reading_.placements[from].finish;
    Tie tie{relation, link.min_lag()};
    if (actual && !predecessor.data_date) {
      time = keeper_.TimeOf(actual, 0);
      tie.is_dated = true;
    } else if (actual) {
      const double now = keeper_.TimeOf(successor.data_date, 0);
      tie.lag =
          std::max(0.0, tie.lag - keeper_.Between(link.calendar(), keeper_.TimeOf(actual, 0), now));
      tie.is_dated = from_start && predecessor.lags_count_from_data_date;
      if (tie.is_dated) time = now;
    }
    tie.bound = Shifted(time, link.calendar(), tie.lag);
    return tie;
  }

  void PlaceInstant(Kind kind, const ToolTask& task, Placement& placement) const {
    if (kind == Kind::kFirstStart && !placement.ties.empty()) {
      placement.ties = {std::ranges::min(placement.ties, {}, &Tie::bound)};
    }
    if (kind == Kind::kSummary) {
      placement.earliest_start = keeper_.TimeOf(task.earliest_start, -kInfinity);
    } else if (kind == Kind::kWork) {
      placement.earliest_start = keeper_.TimeOf(task.data_date, -kInfinity);
    } else if (kind != Kind::kInstant && task.is_manual) {
      const auto& typed = kind == Kind::kFirstStart ? task.stored_start : task.stored_finish;
      placement.earliest_start = keeper_.TimeOf(typed, -kInfinity);
      if (rules_.as_scheduled || kind == Kind::kFirstStart) placement.ties.clear();
    }
    placement.start = placement.earliest_start;
    for (const Tie& tie : placement.ties) placement.start = std::max(placement.start, tie.bound);
    placement.finish = placement.start;
  }

  void PlaceWork(int row, Placement& placement) {
    const ToolTask& task = reading_.TaskOf(row);
    const std::vector<Tie> ties = std::move(placement.ties);
    for (const Stint& stint : StintsOf(task, *reading_.file, keeper_)) {
      Placement placed = Placed(row, stint, ties);
      if (std::pair(placed.finish, -placed.start) > std::pair(placement.finish, -placement.start)) {
        placement = std::move(placed);
      }
    }
    const double expected = keeper_.TimeOf(task.expected_finish, -kInfinity);
    if (const Stint work = placement.work; work.hours > 0 && expected > placement.start) {
      const double hours = keeper_.Between(work.calendar, placement.start, expected);
      placement = Placed(row, {work.calendar, hours}, ties);
    }
    reading_.overridden_links += static_cast<int>(ties.size() - placement.ties.size());
  }

  Placement Placed(int row, const Stint& work, const std::vector<Tie>& ties) const {
    const ToolTask& task = reading_.TaskOf(row);
    // The earliest start, from time 0 on, that keeps `bound` for the start or the finish.
    const auto start_for = [&](double bound, bool is_of_finish = false) {
      const double start =
          std::max(0.0, Shifted(bound, work.calendar, is_of_finish ? -work.hours : 0));
      const bool waits = (work.hours > 0 || task.is_start_milestone) && std::isfinite(start);
      return waits ? keeper_[work.calendar].FirstOpen(start) : start;
    };
    const auto start_after = [&](const Tie& tie) {
      return start_for(tie.bound, !EntersStart(relations_[tie.relation].link));
    };
    const double now = keeper_.TimeOf(task.data_date, reading_.status_date.value_or(-kInfinity));
    Placement placed{.work = work, .ties = ties};
    placed.earliest_start = std::max(
        {now,
         Shifted(keeper_.TimeOf(task.earliest_start, -kInfinity), work.calendar,
                 task.hours_since_earliest_start),
         ties.empty() && !task.has_started() ? keeper_.TimeOf(task.project_start, now) : now});
    placed.earliest_finish = keeper_.TimeOf(task.earliest_finish, -kInfinity);
    placed.start =
        std::max(start_for(placed.earliest_start), start_for(placed.earliest_finish, true));
    for (const Tie& tie : ties) placed.start = std::max(placed.start, start_after(tie));
    if (task.levelling_delay > 0 && !rules_.Levels(row)) {
      placed.start = placed.earliest_start = start_for(placed.start + task.levelling_delay);
    }
    const double latest = std::max(
        start_for(now), std::min(start_for(keeper_.TimeOf(task.latest_start, kInfinity)),
                                 start_for(keeper_.TimeOf(task.latest_finish, kInfinity), true)));
    if (rules_.as_scheduled && task.dates_beat_links && placed.start > latest + Calendar::kSlack) {
      std::erase_if(placed.ties,
                    [&](const Tie& tie) { return start_after(tie) > latest + Calendar::kSlack; });
      placed.start = placed.earliest_start = latest;
      placed.earliest_finish = -kInfinity;
    }
    placed.finish = Shifted(placed.start, work.calendar, work.hours);
    return placed;
  }

  const Timekeeper& keeper_;
  const Rules& rules_;
  Reading& reading_;
  const std::vector<Relation>& relations_;
};

}  // namespace

absl::StatusOr<Reading> ForwardPass(const ToolFile& file, const Timekeeper& keeper,
                                    const Rules& rules) {
  Reading reading{.file = &file};
  if (file.status_date && !rules.as_scheduled)
    reading.status_date = keeper.TimeOf(file.status_date, 0);
  StatedSchedule& schedule = reading.schedule;
  schedule.rows.assign(file.tasks.begin(), file.tasks.end());
  for (const ToolLink& link : file.links) {
    if (!rules.SetsAside(link)) schedule.relations.push_back(link);
  }
  Flatten(schedule);
  std::erase_if(schedule.relations, [&](const Relation& relation) {
    const ToolTask& successor = reading.TaskOf(relation.successor);
    return successor.ignores_links || successor.is_outside;
  });
  BALLAST_ASSIGN_OR_RETURN(reading.order, OrderOf(schedule, file.tasks));
  Pass(keeper, rules, reading).Run();
  return reading;
}

}  // namespace ballast::planning
