#include "core/formats/schedule/summaries.h"

#include <algorithm>
#include <utility>

#include "proto/accessors.h"

namespace ballast {
namespace {

class Flattener {
 public:
  Flattener(StatedSchedule& schedule, int spare_links)
      : rows_(schedule.rows),
        relations_(schedule.relations),
        spare_links_(spare_links),
        children_(rows_.size()) {}

  void Flatten() && {
    std::vector<Relation> stated = std::exchange(relations_, {});
    const int count = static_cast<int>(rows_.size());
    for (int i = 0; i < count; ++i) {
      starts_.push_back(Is(i, Kind::kSummary) ? static_cast<int>(rows_.size()) : i);
      finishes_.push_back(Is(i, Kind::kSummary) ? starts_[i] + 1 : i);
      if (Is(i, Kind::kSummary)) Split(i);
    }
    for (int i = 0; i < count; ++i) {
      const int parent = rows_[i].parent;
      if (parent == kNoRow || Is(i, Kind::kHammock)) continue;
      children_[parent].push_back(i);
      relations_.push_back({parent, i});
      relations_.push_back({starts_[i], starts_[parent], LinkBetween(true, false)});
      relations_.push_back({finishes_[i], finishes_[parent]});
    }
    for (Relation& relation : stated) {
      if (Is(relation.predecessor, Kind::kHammock) || Is(relation.successor, Kind::kHammock))
        continue;
      if (!PassOn(relation)) Rewire(std::move(relation));
    }
  }

 private:
  using Kind = ScheduleRow::Kind;
  static constexpr int kMostForOneLink = 10'000;

  bool Is(int row, Kind kind) const { return rows_[row].kind == kind; }

  void Split(int summary) {
    const v1::Activity stated = std::move(rows_[summary].activity);
    v1::Activity& gate = rows_[summary].activity =
        InstantOf(stated, "ready", "Ready for ").activity;
    v1::Activity start = InstantOf(stated, "start", "Start of ").activity;
    v1::Activity finish = InstantOf(stated, "finish", "Finish of ").activity;
    if (stated.has_earliest_start()) gate.set_earliest_start(stated.earliest_start());
    if (stated.has_latest_start()) start.set_latest_start(stated.latest_start());
    if (stated.has_latest_finish()) finish.set_latest_finish(stated.latest_finish());
    if (stated.has_due()) finish.set_due(stated.due());
    rows_.push_back({std::move(start), Kind::kFirstStart, summary});
    rows_.push_back({std::move(finish), Kind::kLastFinish, summary});
  }

  // The row itself, or the work under it. Nothing if there are no links to spare for so much.
  std::vector<int> WorkOf(int row) {
    std::vector<int> work;
    std::vector<int> pending = {row};
    while (!pending.empty()) {
      const int next = pending.back();
      pending.pop_back();
      if (std::ssize(children_[next]) > spare_links_) return {};
      spare_links_ -= static_cast<int>(children_[next].size());
      if (!Is(next, Kind::kSummary)) work.push_back(next);
      pending.insert(pending.end(), children_[next].rbegin(), children_[next].rend());
    }
    return work;
  }

  // Only a wait after a summary's finish, or before its start, holds for each row under it.
  bool PassOn(const Relation& relation) {
    const bool leaves_summary = Is(relation.predecessor, Kind::kSummary);
    const bool enters_summary = Is(relation.successor, Kind::kSummary);
    if ((!leaves_summary && !enters_summary) || (leaves_summary && LeavesStart(relation.link)) ||
        (enters_summary && !EntersStart(relation.link))) {
      return false;
    }
    const std::vector<int> before = WorkOf(relation.predecessor);
    const std::vector<int> after = WorkOf(relation.successor);
    const int64_t count = std::ssize(before) * std::ssize(after);
    if (count == 0 || count > std::min(spare_links_, kMostForOneLink)) return false;
    spare_links_ -= static_cast<int>(count);
    for (const int from : before) {
      for (const int to : after) relations_.push_back({from, to, relation.link});
    }
    return true;
  }

  void Rewire(Relation relation) {
    relation.predecessor = (LeavesStart(relation.link) ? starts_ : finishes_)[relation.predecessor];
    if (!EntersStart(relation.link) && Is(relation.successor, Kind::kSummary)) {
      relation.successor = finishes_[relation.successor];
      rows_[relation.successor].is_needed = true;
    }
    relations_.push_back(std::move(relation));
  }

  std::vector<ScheduleRow>& rows_;
  std::vector<Relation>& relations_;
  int spare_links_;
  std::vector<std::vector<int>> children_;
  std::vector<int> starts_;  // For each stated row, the one that has its start.
  std::vector<int> finishes_;
};

}  // namespace

void Flatten(StatedSchedule& schedule, int spare_links) {
  Flattener(schedule, spare_links).Flatten();
}

}  // namespace ballast
