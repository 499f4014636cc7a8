#include "core/plan/dispatch/deadlock.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/plan/dispatch/floor.h"
#include "core/temporal/components.h"

namespace ballast {

std::vector<int> CircleOfWaits(const Problem& problem, const Plan& plan) {
  if (!problem.uses(kHolds)) return {};
  const Floor floor(problem, plan, {});
  std::set<std::pair<int, int>> waits;  // From a resource that is kept to one that is awaited.
  std::vector<std::set<int>> needed(problem.activity_count());
  for (const Choices::Way& listed : plan.choices.ways) {
    const Floor::Way& way = floor.way(listed.activity, listed.mode);
    for (const Floor::Need& need : floor.kept(way)) needed[listed.activity].insert(need.stock);
    for (const Floor::Need& machine : floor.machines(way)) {
      for (const Floor::Need& pool : floor.pools(way)) waits.emplace(machine.stock, pool.stock);
    }
  }

  // A hold waits for all that its end does, but for the holder.
  std::vector<std::vector<int>> references(problem.activity_count());
  for (const StartRule& rule : plan.rules) {
    if (rule.reference != kOrigin) references[rule.activity].push_back(rule.reference);
  }
  std::vector<const Hold*> reached_by(problem.activity_count());
  for (int holder = 0; holder < problem.activity_count(); ++holder) {
    for (const Hold& hold : problem.activity(holder).holds) {
      if (!needed[holder].contains(hold.resource)) continue;
      reached_by[holder] = &hold;
      for (std::vector<int> open = {hold.until.activity}; !open.empty();) {
        const int i = open.back();
        open.pop_back();
        if (std::exchange(reached_by[i], &hold) == &hold) continue;
        if (needed[i].contains(hold.resource)) return {hold.resource};
        for (const int resource : needed[i]) waits.emplace(hold.resource, resource);
        open.insert(open.end(), references[i].begin(), references[i].end());
      }
    }
  }
  for (std::vector<int>& members :
       FindComponents(problem.resource_count(), std::vector(waits.begin(), waits.end())).members) {
    std::ranges::sort(members);
    if (members.size() > 1) return std::move(members);
  }
  return {};
}

}  // namespace ballast
