// A problem's past is simpler than a planning tool's: nothing actual lies after `now`, and running
// work goes on from then. Progress that does not fit is stated as work that is yet to start, and a
// link from what can no longer move becomes a date.

#include "core/formats/planning/problem_writer.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"

namespace ballast::planning {
namespace {

constexpr const char* kPresentId = "(now)";

v1::LinkType TypeOf(bool from_start, bool to_finish) {
  if (from_start) return to_finish ? v1::LINK_TYPE_START_TO_FINISH : v1::LINK_TYPE_START_TO_START;
  return to_finish ? v1::LINK_TYPE_FINISH_TO_FINISH : v1::LINK_TYPE_UNSPECIFIED;
}

std::string IsoMinute(Moment date) { return absl::FormatCivilTime(absl::CivilMinute(date)); }

class ProblemWriter {
 public:
  ProblemWriter(const Schedule& schedule, const Network& network, const Timekeeper& keeper,
                std::vector<Placement> placements, v1::Problem& problem, Findings& findings)
      : schedule_(schedule),
        network_(network),
        keeper_(keeper),
        placements_(std::move(placements)),
        problem_(problem),
        findings_(findings),
        states_(network.nodes.size()) {}

  std::vector<v1::Activity*> Write() && {
    problem_.set_name(schedule_.name);
    problem_.set_time_unit("hours");
    problem_.set_start_date(IsoMinute(keeper_.clock().start()));
    if (const double deadline = keeper_.TimeOf(schedule_.deadline, 0); deadline > 0) {
      problem_.set_deadline(deadline);
    }
    SetNow();
    for (const int i : network_.order) Settle(i);
    for (auto i = network_.order.rbegin(); i != network_.order.rend(); ++i) MarkAwaited(*i);

    std::vector<v1::Activity*> work_left(schedule_.tasks.size());
    for (int i = 0; i < std::ssize(schedule_.tasks); ++i) {
      if (!schedule_.tasks[i].is_activity()) continue;
      v1::Activity& activity = AddActivity(i);
      if (HasWorkLeft(i)) work_left[i] = &activity;
    }
    for (int i = 0; i < std::ssize(states_); ++i) {
      if (!HasWorkLeft(i) && states_[i].is_awaited) AddInstant(i);
      if (HasWorkLeft(i) || states_[i].is_awaited) AddLinks(i);
    }
    if (needs_present_) AddSynthetic(kPresentId, "The present");
    for (const int k : calendars_in_use_) {
      *problem_.add_calendars() =
          ToMessage(schedule_.calendars[k], absl::CivilDay(keeper_.clock().start()));
    }
    return work_left;
  }

 private:
  struct NodeState {
    bool is_running = false;  // Its remaining work goes on from now, whatever else happens.
    bool is_awaited = false;  // Work that is left waits for it.
  };

  const Task& TaskOf(int node) const { return schedule_.tasks[network_.nodes[node].task]; }
  bool HasWorkLeft(int node) const {
    return TaskOf(node).is_activity() && !TaskOf(node).is_finished();
  }

  // The first moment at which any work that is left may be done.
  void SetNow() {
    bool has_progress = false;
    double first_left = kInfinity;
    double last_done = 0;
    for (int i = 0; i < std::ssize(schedule_.tasks); ++i) {
      const Task& task = schedule_.tasks[i];
      if (!task.is_activity()) continue;
      has_progress |= task.has_started();
      last_done = std::max(last_done, keeper_.TimeOf(task.actual_finish, 0));
      if (task.is_finished()) continue;
      first_left = std::min(first_left, keeper_.TimeOf(task.data_date, placements_[i].start));
    }
    if (has_progress) problem_.set_now(std::isfinite(first_left) ? first_left : last_done);
  }

  bool CanMove(const Tie& tie) const {
    const int from = tie.arc.from;
    if (tie.is_dated) return false;
    if (!HasWorkLeft(from)) return !placements_[from].ties.empty();
    return !tie.arc.from_start || !states_[from].is_running;
  }

  // Leaves the node only the ties that can move.
  void Settle(int node) {
    Placement& placement = placements_[node];
    for (Tie& tie : placement.ties) tie.arc.to_finish &= placement.work.hours > 0;
    std::erase_if(placement.ties, [&](const Tie& tie) {
      if (CanMove(tie)) return false;
      double& date = tie.arc.to_finish ? placement.earliest_finish : placement.earliest_start;
      date = std::max(date, tie.bound);
      return true;
    });
    if (placement.work.hours == 0) {
      placement.earliest_start =
          std::max(placement.earliest_start, std::exchange(placement.earliest_finish, -kInfinity));
    }
    states_[node].is_running =
        placement.work.hours > 0 && placement.ties.empty() &&
        keeper_.TimeOf(TaskOf(node).actual_start, kInfinity) <= problem_.now() &&
        !LeavesWorkingTime(placement.work, placement.start);
  }

  bool LeavesWorkingTime(Stint work, double time) const {
    return time > problem_.now() &&
           keeper_.Between(work.calendar, problem_.now(), time) > Calendar::kSlack;
  }

  void MarkAwaited(int node) {
    if (!HasWorkLeft(node) && !states_[node].is_awaited) return;
    for (const Tie& tie : placements_[node].ties) states_[tie.arc.from].is_awaited = true;
  }

  std::string CalendarId(int calendar) {
    if (calendar == kElapsed) return "";
    calendars_in_use_.insert(calendar);
    return schedule_.calendars[calendar].id;
  }

  v1::Activity& AddActivity(int i) {
    const Task& task = schedule_.tasks[i];
    v1::Activity& activity = *problem_.add_activities();
    activity.set_id(task.id);
    activity.set_name(task.name);
    activity.set_wbs(task.wbs);
    activity.mutable_labels()->insert(task.labels.begin(), task.labels.end());
    if (task.is_finished()) {
      WriteFinished(task, activity);
      return activity;
    }
    const Placement& placement = placements_[i];
    const Stint work = placement.work;
    if (work.hours > 0 || task.is_start_milestone) {
      activity.set_calendar(CalendarId(work.calendar));
    } else if (work.calendar != kElapsed) {
      activity.mutable_imported()->set_calendar(CalendarId(work.calendar));
    }
    WriteDue(task, work, activity);
    const double whole = std::max(task.planned_hours, work.hours);
    if (states_[i].is_running) {
      activity.set_actual_start(keeper_.TimeOf(task.actual_start, 0));
      activity.mutable_duration()->set_fixed(whole);
      activity.mutable_remaining()->set_fixed(work.hours);
      return activity;
    }
    activity.mutable_duration()->set_fixed(work.hours);
    WriteEarliestStart(placement.earliest_start, activity);
    if (task.has_started()) {
      activity.mutable_imported()->set_actual_start(keeper_.TimeOf(task.actual_start, 0));
      activity.mutable_imported()->set_share_left(whole > 0 ? work.hours / whole : 0);
      findings_.NoteOf(
          Instance(task), kAssumed,
          "started activities that wait for a predecessor or a date are shown from where they "
          "resume");
    }
    return activity;
  }

  void WriteFinished(const Task& task, v1::Activity& activity) {
    const double start = keeper_.TimeOf(task.actual_start, 0);
    const double finish = keeper_.TimeOf(task.actual_finish, 0);
    const double now = problem_.now();
    activity.mutable_duration()->set_fixed(finish - start);
    if (start <= now) activity.set_actual_start(start);
    if (finish <= now) return activity.set_actual_finish(finish);
    if (start <= now) activity.mutable_remaining()->set_fixed(finish - now);
    WriteEarliestStart(start, activity);
    activity.mutable_imported()->set_actual_finish(finish);
    findings_.NoteOf(
        Instance(task), kAssumed,
        "activities that finished after the remaining work begins keep their actual dates");
  }

  void WriteEarliestStart(double time, v1::Activity& activity) const {
    if (time > problem_.now()) activity.set_earliest_start(time);
  }

  void WriteDue(const Task& task, Stint work, v1::Activity& activity) const {
    double due = keeper_.TimeOf(task.deadline, kInfinity);
    if (task.latest_start && !task.is_manual) {
      due = std::min(due,
                     keeper_[work.calendar].Add(keeper_.TimeOf(task.latest_start, 0), work.hours));
    }
    due = std::min(due, keeper_.TimeOf(task.latest_finish, kInfinity));
    if (std::isfinite(due)) activity.set_due(std::max(0.0, due));
  }

  // The id of a node that has no work left, and the words before its task's name.
  std::pair<std::string, const char*> InstantNames(int node) const {
    const std::string& id = TaskOf(node).id;
    switch (network_.nodes[node].role) {
      case Node::Role::kGate:
        return {id + " (ready)", "Ready for "};
      case Node::Role::kFirstStart:
        return {id + " (start)", "Start of "};
      case Node::Role::kLastFinish:
        return {id + " (finish)", "Finish of "};
      case Node::Role::kTask:
        break;
    }
    return {id + " (in sequence)", "Predecessors of "};
  }

  std::string IdOf(int node) const {
    return HasWorkLeft(node) ? TaskOf(node).id : InstantNames(node).first;
  }

  v1::Activity& AddSynthetic(const std::string& id, const std::string& name) {
    v1::Activity& activity = *problem_.add_activities();
    activity.set_id(id);
    activity.set_name(name);
    activity.mutable_duration()->set_fixed(0);
    activity.mutable_imported()->set_synthetic(true);
    return activity;
  }

  void AddInstant(int node) {
    const Task& task = TaskOf(node);
    const auto [id, words] = InstantNames(node);
    WriteEarliestStart(placements_[node].earliest_start, AddSynthetic(id, words + task.name));
    if (task.is_finished()) {
      findings_.NoteOf(
          Instance(task), kAssumed,
          "activities that finished out of sequence hand on their predecessors' dates");
    } else if (network_.nodes[node].role == Node::Role::kFirstStart) {
      findings_.NoteOf(
          Instance(task), kAssumed,
          "links from the start of a summary follow the task that is planned to be first");
    }
  }

  void AddLinks(int node) {
    const Placement& placement = placements_[node];
    for (const Tie& tie : placement.ties) AddLink(IdOf(tie.arc.from), node, tie.arc);
    // An activity has no field for an earliest finish.
    if (!states_[node].is_running && LeavesWorkingTime(placement.work, placement.earliest_finish)) {
      needs_present_ = true;
      const Stint lag{kElapsed, placement.earliest_finish - problem_.now()};
      AddLink(kPresentId, node, {.to_finish = true, .lag = lag});
    }
  }

  void AddLink(const std::string& predecessor, int node, const Arc& arc) {
    v1::Link& link = *problem_.add_links();
    link.set_predecessor(predecessor);
    link.set_successor(IdOf(node));
    link.set_type(TypeOf(arc.from_start, arc.to_finish));
    link.set_min_lag(arc.lag.hours);
    if (arc.lag.hours != 0) link.set_calendar(CalendarId(arc.lag.calendar));
    link.set_foreseen(arc.to_finish || arc.lag.hours < 0);
  }

  const Schedule& schedule_;
  const Network& network_;
  const Timekeeper& keeper_;
  std::vector<Placement> placements_;
  v1::Problem& problem_;
  Findings& findings_;
  std::vector<NodeState> states_;
  std::set<int> calendars_in_use_;
  bool needs_present_ = false;
};

}  // namespace

std::vector<v1::Activity*> WriteProblem(const Schedule& schedule, const Network& network,
                                        const Timekeeper& keeper, std::vector<Placement> placements,
                                        v1::Problem& problem, Findings& findings) {
  return ProblemWriter(schedule, network, keeper, std::move(placements), problem, findings).Write();
}

}  // namespace ballast::planning
