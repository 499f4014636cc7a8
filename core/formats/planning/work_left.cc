// A problem's past is simpler than a planning tool's: nothing actual lies after `now`, and running
// work goes on from then. Progress that does not fit is stated as work that is yet to start, and a
// link from what can no longer move becomes a date.

#include "core/formats/planning/work_left.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/formats/planning/assignments.h"
#include "core/formats/schedule/problem_writer.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

class WorkWriter {
 public:
  WorkWriter(Reading& reading, const Timekeeper& keeper, const Levelling& levelling)
      : reading_(reading),
        file_(*reading.file),
        keeper_(keeper),
        levelling_(levelling),
        rows_(reading.schedule.rows),
        frame_(reading.schedule.frame),
        stated_(std::exchange(reading.schedule.relations, {})),
        is_running_(rows_.size()) {}

  void Write() && {
    frame_.set_name(file_.name);
    frame_.set_time_unit("hours");
    frame_.set_start_date(absl::FormatCivilTime(absl::CivilMinute(keeper_.clock().start())));
    if (const double deadline = keeper_.TimeOf(file_.deadline, 0); deadline > 0) {
      frame_.set_deadline(deadline);
    }
    for (const std::optional<v1::Resource>& resource : levelling_.resources) {
      if (resource) *frame_.add_resources() = *resource;
    }
    SetNow();
    for (const int row : reading_.order) Settle(row);
    for (int row = 0; row < std::ssize(is_running_); ++row) {
      senders_.push_back(reading_.TaskOf(row).has_work_left() ? row : WriteInstant(row));
    }
    for (int row = 0; row < std::ssize(is_running_); ++row) {
      if (reading_.TaskOf(row).has_work_left()) {
        WriteWork(row);
      } else {
        for (const Tie& tie : reading_.placements[row].ties) AddTie(tie, senders_[row], false);
      }
    }
  }

 private:
  using Kind = ScheduleRow::Kind;

  // The status date, or else the first moment at which any work that is left may be done.
  void SetNow() {
    if (reading_.status_date) return frame_.set_now(std::max(0.0, *reading_.status_date));
    double first_left = kInfinity;
    std::optional<double> last_done;
    for (size_t i = 0; i < file_.tasks.size(); ++i) {
      const ToolTask& task = file_.tasks[i];
      if (task.kind != Kind::kWork) continue;
      if (task.has_started()) {
        last_done = std::max(last_done.value_or(0), keeper_.TimeOf(task.actual_finish, 0));
      }
      if (task.is_finished()) continue;
      first_left =
          std::min(first_left, keeper_.TimeOf(task.data_date, reading_.placements[i].start));
    }
    if (last_done) frame_.set_now(std::isfinite(first_left) ? first_left : *last_done);
  }

  bool CanMove(const Tie& tie) const {
    const auto& [from, to, link] = stated_[tie.relation];
    if (tie.is_dated) return false;
    if (!reading_.TaskOf(from).has_work_left()) return !reading_.placements[from].ties.empty();
    return !LeavesStart(link) || !is_running_[from];
  }

  bool IsIntoFinish(const Tie& tie) const {
    const Relation& relation = stated_[tie.relation];
    return !EntersStart(relation.link) && reading_.placements[relation.successor].work.hours > 0;
  }

  // Leaves the row only the ties that can move.
  void Settle(int row) {
    Placement& placement = reading_.placements[row];
    std::erase_if(placement.ties, [&](const Tie& tie) {
      if (CanMove(tie)) return false;
      double& date = IsIntoFinish(tie) ? placement.earliest_finish : placement.earliest_start;
      date = std::max(date, tie.bound);
      return true;
    });
    if (placement.work.hours == 0) {
      placement.earliest_start =
          std::max(placement.earliest_start, std::exchange(placement.earliest_finish, -kInfinity));
    }
    is_running_[row] =
        placement.work.hours > 0 && placement.ties.empty() &&
        keeper_.TimeOf(reading_.TaskOf(row).actual_start, kInfinity) <= frame_.now() &&
        !LeavesWorkingTime(placement.work, placement.start);
  }

  bool LeavesWorkingTime(const Stint& work, double time) const {
    return time > frame_.now() &&
           keeper_.Between(work.calendar, frame_.now(), time) > Calendar::kSlack;
  }

  int Add(ScheduleRow row) {
    rows_.push_back(std::move(row));
    return static_cast<int>(rows_.size()) - 1;
  }

  void AddLink(int from, int to, v1::Link link, const Stint& lag) {
    link.set_min_lag(lag.hours);
    if (lag.hours != 0) link.set_calendar(lag.calendar);
    reading_.schedule.relations.push_back({from, to, std::move(link)});
  }

  void AddTie(const Tie& tie, int to, bool to_finish) {
    const Relation& relation = stated_[tie.relation];
    AddLink(senders_[relation.predecessor], to, LinkBetween(LeavesStart(relation.link), to_finish),
            {relation.link.calendar(), tie.lag});
  }

  void WriteEarliestStart(double time, int row) {
    if (time > frame_.now()) rows_[row].activity.set_earliest_start(time);
  }

  void WriteDue(const ToolTask& task, const Stint& work, int row) {
    double due = std::min(keeper_.TimeOf(task.deadline, kInfinity),
                          keeper_.TimeOf(task.latest_finish, kInfinity));
    if (task.latest_start && task.kind == Kind::kWork) {
      const double start = keeper_.TimeOf(task.latest_start, 0);
      due = std::min(due, start < 0 ? start : keeper_[work.calendar].Add(start, work.hours));
    }
    if (std::isfinite(due)) rows_[row].activity.set_due(due);
  }

  // For a row with no work left. Returns the row that hands on what it waits for.
  int WriteInstant(int row) {
    const ToolTask& task = reading_.TaskOf(row);
    const Placement& placement = reading_.placements[row];
    if (rows_[row].kind == Kind::kLastFinish) WriteDue(task, {}, row);
    if (task.kind == Kind::kWork) {
      WriteFinished(task, row);
      if (placement.ties.empty()) return row;
      row = Add(InstantOf(task.activity, "in sequence", "Predecessors of "));
    } else if (task.kind == Kind::kInstant) {
      rows_[row].activity = InstantOf(task.activity, "inactive", "Predecessors of ").activity;
    }
    WriteEarliestStart(placement.earliest_start, row);
    return row;
  }

  void WriteFinished(const ToolTask& task, int row) {
    v1::Activity& activity = rows_[row].activity;
    const double start = keeper_.TimeOf(task.actual_start, 0);
    const double finish = keeper_.TimeOf(task.actual_finish, 0);
    const double now = frame_.now();
    activity.mutable_duration()->set_fixed(finish - start);
    if (start <= now) activity.set_actual_start(start);
    if (finish <= now) return activity.set_actual_finish(finish);
    if (start <= now) activity.mutable_remaining()->set_fixed(finish - now);
    WriteEarliestStart(start, row);
    activity.mutable_imported()->set_actual_finish(finish);
  }

  void WriteWork(int row) {
    const ToolTask& task = reading_.TaskOf(row);
    const Placement& placement = reading_.placements[row];
    const Stint& work = placement.work;
    const int entrance = WriteAssignments(row);
    WriteDue(task, work, row);
    for (const Tie& tie : placement.ties) {
      AddTie(tie, IsIntoFinish(tie) ? row : entrance, IsIntoFinish(tie));
    }
    // An activity has no field for an earliest finish.
    if (!is_running_[row] && LeavesWorkingTime(work, placement.earliest_finish)) {
      AddLink(Present(), row, LinkBetween(false, true),
              {"", placement.earliest_finish - frame_.now()});
    }
    v1::Activity& activity = rows_[row].activity;
    if (work.hours > 0 || task.is_start_milestone) {
      activity.set_calendar(work.calendar);
    } else if (!work.calendar.empty()) {
      activity.mutable_imported()->set_calendar(work.calendar);
    }
    const double whole = std::max(task.planned_hours, work.hours);
    activity.mutable_duration()->set_fixed(is_running_[row] ? whole : work.hours);
    if (is_running_[row]) {
      activity.set_actual_start(keeper_.TimeOf(task.actual_start, 0));
      activity.mutable_remaining()->set_fixed(work.hours);
      return;
    }
    WriteEarliestStart(placement.earliest_start, entrance);
    if (task.has_started()) {
      activity.mutable_imported()->set_actual_start(keeper_.TimeOf(task.actual_start, 0));
      activity.mutable_imported()->set_share_left(whole > 0 ? work.hours / whole : 0);
    }
  }

  int Present() {
    if (present_ != kNoRow) return present_;
    present_ = Add(InstantOf({}, "", "The present"));
    rows_[present_].activity.set_id("(now)");
    rows_[present_].is_needed = true;
    return present_;
  }

  // An assignment that is not just its task, and can move a date, is an activity of its own. The
  // task waits for it. Returns the row that takes the links into the task's start.
  int WriteAssignments(int row) {
    const ToolTask& task = reading_.TaskOf(row);
    int entrance = row;
    for (const Part& part : PartsOf(task, reading_.placements[row].work, keeper_)) {
      const std::optional<int> pool = part.assignment->pool;
      const bool binds =
          pool && *pool < std::ssize(levelling_.resources) && levelling_.resources[*pool];
      if (!binds && !part.is_parallel) continue;
      const int user = part.is_whole ? row : AddPart(part, row, entrance);
      if (!binds) continue;
      (*rows_[user].activity.mutable_demands())[levelling_.resources[*pool]->id()] +=
          levelling_.UnitsOf(*pool, part.assignment->units);
    }
    return entrance;
  }

  int AddPart(const Part& part, int row, int& entrance) {
    const ToolTask& task = reading_.TaskOf(row);
    const std::optional<int> pool = part.assignment->pool;
    const int added = Add({.activity = task.activity, .kind = Kind::kInstant, .is_needed = true});
    v1::Activity& activity = rows_[added].activity;
    activity.set_id(part.id);
    activity.set_name(
        absl::StrCat(task.activity.name().empty() ? task.activity.id() : task.activity.name(), ", ",
                     pool ? file_.pools[*pool].id : "an assignment"));
    activity.set_calendar(part.work.calendar);
    activity.mutable_duration()->set_fixed(part.work.hours);
    activity.mutable_imported()->set_synthetic(true);
    activity.mutable_imported()->set_part_of(task.activity.id());
    const double lag = part.assignment->lag;
    if (is_running_[row] && !part.is_parallel && lag == 0) {
      activity.set_actual_start(frame_.now());
      activity.mutable_remaining()->set_fixed(part.work.hours);
      return added;
    }
    is_running_[row] = false;
    if (entrance == row) {
      entrance = Add(InstantOf(task.activity, "ready", "Ready for "));
      rows_[entrance].is_needed = true;
      AddLink(entrance, row, {}, {});
    }
    AddLink(entrance, added, {}, {part.work.calendar, lag});
    AddLink(added, row, LinkBetween(!part.is_parallel, part.is_parallel),
            {part.work.calendar, part.is_parallel ? 0 : 0 - lag});
    return added;
  }

  Reading& reading_;
  const ToolFile& file_;
  const Timekeeper& keeper_;
  const Levelling& levelling_;
  std::vector<ScheduleRow>& rows_;
  v1::Problem& frame_;
  const std::vector<Relation> stated_;  // What the ties refer to.
  std::vector<bool> is_running_;        // Whether a row's work goes on from now, come what may.
  std::vector<int> senders_;            // For each row, the one that its links leave.
  int present_ = kNoRow;
};

}  // namespace

v1::Problem TakeProblem(Reading& reading, const Timekeeper& keeper, const Levelling& levelling) {
  WorkWriter(reading, keeper, levelling).Write();
  v1::Problem problem = ballast::ProblemOf(std::move(reading.schedule));
  std::set<std::string_view> used;
  for (const v1::Link& link : problem.links()) used.insert(link.calendar());
  for (const v1::Activity& activity : problem.activities()) {
    used.insert({activity.calendar(), activity.imported().calendar()});
  }
  for (const auto& [id, pattern] : reading.file->calendars) {
    if (!used.contains(id)) continue;
    *problem.add_calendars() = ToMessage(pattern, absl::CivilDay(keeper.clock().start()));
  }
  for (const v1::Calendar& shift : levelling.shifts) *problem.add_calendars() = shift;
  return problem;
}

}  // namespace ballast::planning
