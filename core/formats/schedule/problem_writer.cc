#include "core/formats/schedule/problem_writer.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/temporal/components.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

using RowGraph = std::vector<std::vector<int>>;

// Marks all that `graph` leads to from the rows that are marked.
void Spread(const RowGraph& graph, std::vector<bool>& marks) {
  std::vector<int> pending;
  for (int i = 0; i < std::ssize(marks); ++i) {
    if (marks[i]) pending.push_back(i);
  }
  while (!pending.empty()) {
    const int row = pending.back();
    pending.pop_back();
    for (const int next : graph[row]) {
      if (!marks[next]) pending.push_back(next);
      marks[next] = true;
    }
  }
}

// A problem cannot wait for the first of several starts. Any one of them is no earlier, and that
// with the fewest links of its own is the likeliest to be first.
void ChooseFirstStarts(StatedSchedule& schedule) {
  std::vector<int> waits(schedule.rows.size());
  for (const Relation& relation : schedule.relations) ++waits[relation.successor];
  absl::flat_hash_map<int, int> firsts;
  for (const Relation& relation : schedule.relations) {
    if (schedule.rows[relation.successor].kind != ScheduleRow::Kind::kFirstStart) continue;
    int& first = firsts.try_emplace(relation.successor, relation.predecessor).first->second;
    if (waits[relation.predecessor] < waits[first]) first = relation.predecessor;
  }
  std::erase_if(schedule.relations, [&](const Relation& relation) {
    const auto first = firsts.find(relation.successor);
    return first != firsts.end() && first->second != relation.predecessor;
  });
}

// An instant matters if work or a date holds it back, and if work or a date waits for it.
std::vector<bool> RowsThatMatter(const StatedSchedule& schedule) {
  RowGraph forwards(schedule.rows.size());
  RowGraph backwards(schedule.rows.size());
  for (const Relation& relation : schedule.relations) {
    forwards[relation.predecessor].push_back(relation.successor);
    backwards[relation.successor].push_back(relation.predecessor);
  }
  std::vector<bool> is_held;
  std::vector<bool> is_awaited;
  for (const auto& [activity, kind, parent, is_needed] : schedule.rows) {
    const bool is_certain = kind == ScheduleRow::Kind::kWork || is_needed;
    is_held.push_back(is_certain || activity.has_earliest_start());
    is_awaited.push_back(is_certain || activity.has_due() || activity.has_latest_start() ||
                         activity.has_latest_finish());
  }
  Spread(forwards, is_held);
  Spread(backwards, is_awaited);
  for (size_t i = 0; i < is_held.size(); ++i) is_held[i] = is_held[i] && is_awaited[i];
  return is_held;
}

}  // namespace

v1::Problem ProblemOf(StatedSchedule schedule) {
  ChooseFirstStarts(schedule);
  const std::vector<bool> matters = RowsThatMatter(schedule);
  v1::Problem problem = std::move(schedule.frame);
  for (auto& [from, to, link] : schedule.relations) {
    if (!matters[from] || !matters[to]) continue;
    link.set_predecessor(schedule.rows[from].activity.id());
    link.set_successor(schedule.rows[to].activity.id());
    *problem.add_links() = std::move(link);
  }
  for (const bool is_work : {true, false}) {
    for (size_t i = 0; i < matters.size(); ++i) {
      ScheduleRow& row = schedule.rows[i];
      if (!matters[i] || (row.kind == ScheduleRow::Kind::kWork) != is_work) continue;
      *problem.add_activities() = std::move(row.activity);
    }
  }
  Foresee(problem);
  return problem;
}

void Foresee(v1::Problem& problem) {
  const auto is_forward = [](const v1::Link& link) {
    return EntersStart(link) && link.min_lag() >= 0;
  };
  if (std::ranges::all_of(problem.links(), is_forward)) return;
  absl::flat_hash_map<std::string_view, int> nodes;
  const auto node = [&](const std::string& id) {
    return nodes.emplace(id, static_cast<int>(nodes.size())).first->second;
  };
  std::vector<std::pair<int, int>> arcs;
  for (const v1::Link& link : problem.links()) {
    const int from = node(link.predecessor());
    arcs.emplace_back(from, node(link.successor()));
  }
  const Components cycles = FindComponents(static_cast<int>(nodes.size()), arcs);
  for (int k = 0; k < problem.links_size(); ++k) {
    v1::Link& link = *problem.mutable_links(k);
    const bool is_in_cycle = cycles.of[arcs[k].first] == cycles.of[arcs[k].second];
    if (!is_forward(link) && !is_in_cycle) link.set_foreseen(true);
  }
}

}  // namespace ballast
