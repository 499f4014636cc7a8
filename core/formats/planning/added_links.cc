#include "core/formats/planning/added_links.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "core/formats/planning/assignments.h"
#include "core/formats/planning/loops.h"
#include "core/formats/schedule/summaries.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

// Where an activity of the problem lies within its task, in working hours from that one's start.
struct Extent {
  int task;
  double start = 0;
  std::optional<double> finish;  // Unset if it is the task's own.
};

absl::flat_hash_map<std::string, Extent> ExtentsOf(const Reading& reading,
                                                   const Timekeeper& keeper) {
  absl::flat_hash_map<std::string, Extent> extents;
  for (int i = 0; i < std::ssize(reading.file->tasks); ++i) {
    const ToolTask& task = reading.file->tasks[i];
    if (task.kind != ScheduleRow::Kind::kWork) continue;
    extents[task.activity.id()] = {i};
    for (const Part& part : PartsOf(task, reading.placements[i].work, keeper)) {
      // A lag cannot count on the calendar of such a part, so the whole task stands for it.
      const bool is_apart = part.is_parallel || reading.file->has_elapsed_lags;
      const double lag = part.assignment->lag;
      extents[part.id] = is_apart ? Extent{i} : Extent{i, lag, lag + part.work.hours};
    }
  }
  return extents;
}

absl::Status CheckIsAnOrder(const v1::Plan& plan, const Reading& reading,
                            const Levelling& levelling) {
  if (!plan.priorities().empty()) {
    return BadInput("the plan dispatches by priority, which links cannot carry; ask for an order",
                    Cure{"policy", "", "POLICY_ORDER"});
  }
  for (const std::optional<v1::Resource>& resource : levelling.resources) {
    if (!resource || resource->availability().empty()) continue;
    return BadInput("the limit of ", Quoted(resource->id()), " varies over time, which links ",
                    "cannot carry; give it one capacity", Cure{"capacities", resource->id()});
  }
  const auto held = std::ranges::find(plan.start_rules(), v1::StartRule::KIND_WAIT_FOR_FINISH,
                                      &v1::StartRule::kind);
  if (held == plan.start_rules().end()) return absl::OkStatus();
  return BadInput("the plan holds ", Quoted(held->activity()), " back to protect a lag, which ",
                  reading.file->tool_name(), " cannot do");
}

using LinkKey = std::tuple<int, int, bool>;  // Two tasks, and whether it leaves the first's start.

// The longest lag that the plan needs for each link.
absl::StatusOr<std::map<LinkKey, double>> LagsOf(const v1::Plan& plan, const Reading& reading,
                                                 const Timekeeper& keeper) {
  const auto extents = ExtentsOf(reading, keeper);
  std::map<LinkKey, double> lags;
  for (const v1::Edge& edge : plan.edges()) {
    for (const std::string* id : {&edge.predecessor(), &edge.successor()}) {
      if (!extents.contains(*id)) return BadInput("the file has no activity ", Quoted(*id));
    }
    const Extent& from = extents.at(edge.predecessor());
    const Extent& to = extents.at(edge.successor());
    if (from.task == to.task) continue;
    const double lag = (edge.from_start() ? from.start : from.finish.value_or(0)) - to.start;
    const LinkKey key(from.task, to.task, edge.from_start() || from.finish);
    double& longest = lags.try_emplace(key, lag).first->second;
    longest = std::max(longest, lag);
  }
  return lags;
}

// The tool minds every link, also those that move no date.
absl::Status CheckForLoops(StatedSchedule exported, const ToolFile& file) {
  exported.rows.assign(file.tasks.begin(), file.tasks.end());
  for (ScheduleRow& row : exported.rows) {
    if (row.kind == ScheduleRow::Kind::kHammock) row.kind = ScheduleRow::Kind::kWork;
  }
  Flatten(exported);
  return At("with the plan's order added to the file's own",
            OrderOf(exported, file.tasks).status());
}

}  // namespace

absl::StatusOr<Changes> ChangesFor(const v1::Plan& plan, const Reading& reading,
                                   const Levelling& levelling, const Rules& rules,
                                   const Timekeeper& keeper, Findings& findings) {
  const ToolFile& file = *reading.file;
  BALLAST_RETURN_IF_ERROR(CheckIsAnOrder(plan, reading, levelling));
  BALLAST_ASSIGN_OR_RETURN(auto lags, LagsOf(plan, reading, keeper));
  Changes changes;
  StatedSchedule exported;
  std::set<LinkKey> taken;
  // MS Project allows two tasks one link, and P6 one of each type.
  const auto take = [&](int from, int to, bool from_start) {
    return taken.emplace(from, to, from_start && file.tool == ToolFile::Tool::kP6).second;
  };
  for (const ToolLink& relation : file.links) {
    const auto& [from, to, link] = static_cast<const Relation&>(relation);
    if (rules.SetsAside(relation)) {
      changes.removed.push_back(&relation);
      if (file.tasks[to].activity.name() == kHandoverName) {
        changes.removed_milestones.push_back(&file.tasks[to]);
      }
      continue;
    }
    exported.relations.push_back(relation);
    if (EntersStart(link) || file.tool != ToolFile::Tool::kP6) take(from, to, LeavesStart(link));
    const auto same = lags.find({from, to, LeavesStart(link)});
    if (EntersStart(link) && same != lags.end() && link.min_lag() >= same->second) lags.erase(same);
  }
  for (const auto& [key, lag] : lags) {
    const auto [from, to, from_start] = key;
    const ToolTask& successor = file.tasks[to];
    changes.added.push_back(
        {&file.tasks[from], &successor, from_start, lag, !take(from, to, from_start)});
    exported.relations.push_back({from, to, LinkBetween(from_start, false)});
    if (successor.ignores_links ||
        (successor.dates_beat_links && (successor.latest_start || successor.latest_finish))) {
      findings.WarnOf(Phrase::Of("into ", successor.Instance()), kAssumed,
                      Phrase::Of(file.tool_name(),
                                 " lets progress, a fixed date or manual "
                                 "scheduling override some of the added links"));
    }
  }
  for (int i = 0; i < std::ssize(file.tasks); ++i) {
    if (file.tasks[i].levelling_delay == 0 || !rules.Levels(i)) continue;
    findings.WarnOf(file.tasks[i].Instance(), kAssumed,
                    "the file keeps its old levelling delays; clear them before you reschedule");
  }
  if (!lags.empty()) BALLAST_RETURN_IF_ERROR(CheckForLoops(std::move(exported), file));
  return changes;
}

}  // namespace ballast::planning
