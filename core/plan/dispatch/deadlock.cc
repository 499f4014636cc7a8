#include "core/plan/dispatch/deadlock.h"

#include <algorithm>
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
        needed_(problem.activity_count()),
        references_(needed_.size()),
        reached_by_(needed_.size()) {
    const Floor floor(problem, plan, {});
    for (const Choices::Way& listed : plan.choices.ways) {
      const Floor::Way& way = floor.way(listed.activity, listed.mode);
      for (const Floor::Need& need : floor.kept(way)) needed_[listed.activity].insert(need.stock);
      for (const Floor::Need& machine : floor.machines(way)) {
        for (const Floor::Need& pool : floor.pools(way)) arcs_.emplace(machine.stock, pool.stock);
      }
    }
    for (const StartRule& rule : plan.rules) {
      if (rule.reference != kOrigin) references_[rule.activity].push_back(rule.reference);
    }
  }

  // A hold waits for all that its end does, but for the holder and work that is under way.
  void Add(int holder, const Hold& hold) {
    if (!needed_[holder].contains(hold.resource)) return;
    reached_by_[holder] = &hold;
    for (std::vector<int> open = {hold.until.activity}; !open.empty();) {
      const int i = open.back();
      open.pop_back();
      if (std::exchange(reached_by_[i], &hold) == &hold || problem_.activity(i).has_started())
        continue;
      for (const int resource : needed_[i]) arcs_.emplace(hold.resource, resource);
      open.insert(open.end(), references_[i].begin(), references_[i].end());
    }
  }

  std::vector<int> FindCircle() const {
    for (std::vector<int>& members :
         FindComponents(problem_.resource_count(), std::vector(arcs_.begin(), arcs_.end()))
             .members) {
      std::ranges::sort(members);
      if (members.size() > 1 || arcs_.contains({members[0], members[0]})) return std::move(members);
    }
    return {};
  }

 private:
  const Problem& problem_;
  std::set<std::pair<int, int>> arcs_;  // From what is kept to what is awaited.

  // By activity.
  std::vector<std::set<int>> needed_;
  std::vector<std::vector<int>> references_;
  std::vector<const Hold*> reached_by_;
};

}  // namespace

std::vector<int> CircleOfWaits(const Problem& problem, const Plan& plan) {
  if (!problem.uses(kHolds)) return {};
  Waits waits(problem, plan);
  for (int holder = 0; holder < problem.activity_count(); ++holder) {
    for (const Hold& hold : problem.activity(holder).holds) waits.Add(holder, hold);
  }
  return waits.FindCircle();
}

}  // namespace ballast
