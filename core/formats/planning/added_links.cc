#include "core/formats/planning/added_links.h"

#include <set>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "core/findings/errors.h"
#include "core/formats/planning/network.h"

namespace ballast::planning {
namespace {

using TaskPair = std::pair<int, int>;

// Without those that the file has already.
absl::StatusOr<std::vector<Relation>> EdgesOf(const v1::Plan& plan, const Schedule& schedule) {
  std::unordered_map<std::string_view, int> positions;
  for (int i = 0; i < std::ssize(schedule.tasks); ++i) {
    if (schedule.tasks[i].is_activity()) positions[schedule.tasks[i].id] = i;
  }
  std::set<TaskPair> ordered;
  for (const Relation& link : schedule.relations) {
    if (link.from_start || link.to_finish || link.lag.hours < 0) continue;
    ordered.emplace(link.predecessor, link.successor);
  }
  std::vector<Relation> edges;
  for (const v1::Edge& edge : plan.edges()) {
    for (const std::string* id : {&edge.predecessor(), &edge.successor()}) {
      if (!positions.contains(*id)) return BadInput("the file has no activity ", Quoted(*id));
    }
    if (edge.from_start())
      return BadInput("a planning file has no holds, so no edge leaves a start");
    const TaskPair pair(positions[edge.predecessor()], positions[edge.successor()]);
    if (ordered.insert(pair).second) edges.push_back({pair.first, pair.second});
  }
  return edges;
}

void WarnOfRules(const v1::Plan& plan, Findings& findings) {
  if (!plan.priorities().empty()) {
    findings.Warn(kLeftOut,
                  "the plan dispatches by priority, which links cannot state; ask for an order",
                  Cure{"policy", "", "POLICY_ORDER"});
  }
  for (const v1::StartRule& rule : plan.start_rules()) {
    if (rule.kind() != v1::StartRule::KIND_WAIT_FOR_FINISH) continue;
    findings.WarnOf(Quoted(rule.activity()), kLeftOut,
                    "rules that hold work back to protect a lag cannot be stated as links");
  }
}

}  // namespace

absl::StatusOr<std::vector<AddedLink>> LinksFor(const v1::Plan& plan, const Schedule& schedule,
                                                Findings& findings) {
  WarnOfRules(plan, findings);
  BALLAST_ASSIGN_OR_RETURN(const std::vector<Relation> edges, EdgesOf(plan, schedule));
  const std::vector<bool> is_on_loop = FindLoopsThrough(edges, schedule);
  std::set<TaskPair> taken;
  for (const Relation& link : schedule.relations) {
    if (schedule.has_one_link_for_each_pair || (!link.from_start && !link.to_finish)) {
      taken.emplace(link.predecessor, link.successor);
    }
  }
  std::vector<AddedLink> links;
  for (size_t k = 0; k < edges.size(); ++k) {
    const Task& successor = schedule.tasks[edges[k].successor];
    const Phrase subject = Phrase::Of("into ", Instance(successor));
    if (successor.ignores_links) {
      findings.WarnOf(subject, kLeftOut,
                      "links into started work are not added, as they would not move it");
      continue;
    }
    if (is_on_loop[k]) {
      findings.WarnOf(subject, kLeftOut,
                      "links that would close a loop with the file's own are not added");
      continue;
    }
    if (successor.dates_beat_links && (successor.latest_start || successor.latest_finish)) {
      findings.WarnOf(subject, kAssumed,
                      "a fixed date or manual scheduling overrides added links until it is lifted");
    }
    links.push_back({&schedule.tasks[edges[k].predecessor], &successor,
                     taken.contains({edges[k].predecessor, edges[k].successor})});
    if (links.back().needs_milestone) {
      findings.WarnOf(
          subject, kAssumed,
          "where two activities already have a link, a new milestone carries the added one");
    }
  }
  for (const Task& task : schedule.tasks) {
    if (!task.has_levelling_delay) continue;
    findings.WarnOf(Instance(task), kAssumed,
                    "the file keeps its old levelling delays; clear them before you reschedule");
  }
  return links;
}

}  // namespace ballast::planning
