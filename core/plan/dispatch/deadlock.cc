#include "core/plan/dispatch/deadlock.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "core/plan/dispatch/floor.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

// Which resources may be awaited while which others are kept.
class Waits {
 public:
  Waits(const Problem& problem, const Plan& plan)
      : problem_(problem),
        is_held_(problem.resource_count()),
        needed_(problem.activity_count()),
        references_(needed_.size()),
        followers_(needed_.size()) {
    const Floor floor(problem, plan, {});
    for (const Choices::Way& listed : plan.choices.ways) {
      const Floor::Way& way = floor.way(listed.activity, listed.mode);
      for (const Floor::Need& need : floor.kept(way)) needed_[listed.activity].insert(need.stock);
      for (const Floor::Need& machine : floor.machines(way)) {
        for (const Floor::Need& pool : floor.pools(way)) arcs_.emplace(machine.stock, pool.stock);
      }
    }
    for (const StartRule& rule : plan.rules) {
      if (rule.reference == kOrigin) continue;
      references_[rule.activity].push_back(rule.reference);
      followers_[rule.reference].push_back(rule.activity);
    }
    for (int i = 0; i < problem.activity_count(); ++i) {
      is_sure_.push_back(problem.activity(i).has_started());
      for (const Hold& hold : problem.activity(i).holds) {
        if (!needed_[i].contains(hold.resource)) continue;
        holds_.emplace_back(i, &hold);
        is_held_[hold.resource] = true;
      }
    }
  }

  std::vector<int> FindCircle() const {
    std::set<std::pair<int, int>> arcs = arcs_;
    std::vector<const Hold*> reached_by(needed_.size());
    for (const auto& [holder, hold] : holds_) {
      // A hold waits for all that its end does, but for the holder and work that is sure to start.
      reached_by[holder] = hold;
      for (std::vector<int> open = {hold->until.activity}; !open.empty();) {
        const int i = open.back();
        open.pop_back();
        if (std::exchange(reached_by[i], hold) == hold || is_sure_[i]) continue;
        for (const int resource : needed_[i]) arcs.emplace(hold->resource, resource);
        open.insert(open.end(), references_[i].begin(), references_[i].end());
      }
    }
    for (std::vector<int>& members :
         FindComponents(problem_.resource_count(), std::vector(arcs.begin(), arcs.end())).members) {
      std::ranges::sort(members);
      if (members.size() > 1 || arcs.contains({members[0], members[0]})) return std::move(members);
    }
    return {};
  }

  // Work is sure to start if it waits only for such work, and the rules make it the next user of
  // each held resource that it needs, after holds that are sure to end. Frozen work is so.
  void FindSureWork() {
    if (std::ranges::any_of(arcs_, [&](const auto& arc) { return is_held_[arc.second]; })) return;
    for (int round = 0; round < kMostRounds; ++round) {
      const std::vector<int> next = NextInLine();
      std::vector<int> rivals(is_held_.size());  // Holds that may never end count too.
      for (const auto& [holder, hold] : holds_)
        rivals[hold->resource] += is_sure_[holder] && !is_sure_[hold->until.activity] ? 1 : 0;
      for (const int i : next) {
        for (const int r : needed_[i]) ++rivals[r];
      }
      const auto is_clear = [&](int r) {
        return !is_held_[r] || (rivals[r] == 1 && HasOneFirst(r));
      };
      std::vector<int> found;
      std::ranges::copy_if(next, std::back_inserter(found),
                           [&](int i) { return std::ranges::all_of(needed_[i], is_clear); });
      if (found.empty()) return;
      for (const int i : found) is_sure_[i] = true;
    }
  }

 private:
  // Each takes a pass over the plan, and reaches one step further along its sequences.
  static constexpr int kMostRounds = 500;

  // Of the work that is not yet sure to start, that which waits for no other.
  std::vector<int> NextInLine() const {
    std::vector<int> next;
    for (int i = 0; i < problem_.activity_count(); ++i) {
      if (!is_sure_[i] && std::ranges::all_of(references_[i], [&](int k) { return is_sure_[k]; }))
        next.push_back(i);
    }
    return next;
  }

  // Whether the rules put one of the resource's users ahead of all others that are not yet sure.
  bool HasOneFirst(int resource) const {
    std::vector<int> users;
    for (int i = 0; i < problem_.activity_count(); ++i) {
      if (!is_sure_[i] && needed_[i].contains(resource)) users.push_back(i);
    }
    std::vector<bool> is_behind(needed_.size());
    for (std::vector<int> open = users; !open.empty();) {
      const int i = open.back();
      open.pop_back();
      for (const int follower : followers_[i]) {
        if (!is_behind[follower]) open.push_back(follower);
        is_behind[follower] = true;
      }
    }
    return std::ranges::count_if(users, [&](int i) { return !is_behind[i]; }) == 1;
  }

  const Problem& problem_;
  std::set<std::pair<int, int>> arcs_;  // From a machine that is kept to a pool that is awaited.
  std::vector<std::pair<int, const Hold*>> holds_;  // With their holders.
  std::vector<bool> is_held_;                       // By resource.

  // By activity.
  std::vector<std::set<int>> needed_;
  std::vector<std::vector<int>> references_;
  std::vector<std::vector<int>> followers_;
  std::vector<bool> is_sure_;  // To start, whatever happens.
};

}  // namespace

std::vector<int> CircleOfWaits(const Problem& problem, const Plan& plan) {
  if (!problem.uses(kHolds)) return {};
  Waits waits(problem, plan);
  if (waits.FindCircle().empty()) return {};
  waits.FindSureWork();
  return waits.FindCircle();
}

}  // namespace ballast
