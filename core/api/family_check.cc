#include "core/api/family_check.h"

#include <algorithm>
#include <optional>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/findings/errors.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

constexpr int kNoFamily = Changeovers::kNoFamily;

// What is still to be sequenced on one resource.
struct Queue {
  int family;                    // That of the last user that had one.
  std::vector<int> with_family;  // Those that have not started, and may use it.
  std::vector<int> without;      // The same, and the last user.
};

std::vector<Queue> QueuesOf(const Problem& problem, const History& history) {
  std::vector<PastClaim> claims = PastClaims(problem, history);
  const auto has_no_family = [&](const PastClaim& past) {
    return problem.activity(past.activity).family == kNoFamily;
  };
  const std::vector<std::optional<PastClaim>> last = LastClaims(problem, claims);
  std::erase_if(claims, has_no_family);
  const std::vector<std::optional<PastClaim>> last_with_family = LastClaims(problem, claims);

  std::vector<Queue> queues;
  for (int r = 0; r < problem.resource_count(); ++r) {
    const std::optional<PastClaim>& set_up_by = last_with_family[r];
    queues.push_back({set_up_by ? problem.activity(set_up_by->activity).family
                                : problem.data().resources[r].changeovers.initial_family()});
    if (last[r] && has_no_family(*last[r])) queues[r].without.push_back(last[r]->activity);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (history.HasStarted(i)) continue;
    const Activity& activity = problem.activity(i);
    std::set<int> resources;
    for (const Claim& claim : problem.claims(i)) resources.insert(claim.resource);
    for (const Mode& mode : activity.modes) {
      const bool takes_time = mode.duration.Max() > 0 || problem.can_take_time(i);
      for (const Claim& claim : ClaimsOf(problem.data(), i, mode.demands, takes_time)) {
        resources.insert(claim.resource);
      }
    }
    for (const int r : resources) {
      (activity.family == kNoFamily ? queues[r].without : queues[r].with_family).push_back(i);
    }
  }
  return queues;
}

std::vector<bool> ReachedFrom(int first, const std::vector<std::vector<int>>& neighbours) {
  std::vector<bool> is_reached(neighbours.size());
  for (std::vector<int> open = {first}; !open.empty();) {
    const int from = open.back();
    open.pop_back();
    for (const int to : neighbours[from]) {
      if (!is_reached[to]) open.push_back(to);
      is_reached[to] = true;
    }
  }
  return is_reached;
}

// Whether a changeover can lead from work that is not `later` to work that is not `earlier`.
bool CanChangeOver(const Problem& problem, int resource, const Queue& queue,
                   const std::vector<bool>& earlier, const std::vector<bool>& later) {
  std::set<int> before = {queue.family};
  std::set<int> after;
  for (const int i : queue.with_family) {
    if (!later[i]) before.insert(problem.activity(i).family);
    if (!earlier[i]) after.insert(problem.activity(i).family);
  }
  const Changeovers& changeovers = problem.data().resources[resource].changeovers;
  return std::ranges::any_of(before, [&](int from) {
    return std::ranges::any_of(after, [&](int to) { return changeovers.Between(from, to) > 0; });
  });
}

}  // namespace

void CheckFamilies(const Problem& problem, const History& history, Findings& findings) {
  std::vector<std::vector<int>> predecessors(problem.activity_count());
  std::vector<std::vector<int>> successors(problem.activity_count());
  for (const auto& [from, to] : StartOrderArcs(problem, {})) {
    if (history.HasStarted(from) || history.HasStarted(to)) continue;
    predecessors[to].push_back(from);
    successors[from].push_back(to);
  }
  const std::vector<bool> none(problem.activity_count());
  const std::vector<bool> all(problem.activity_count(), true);
  const std::vector<Queue> queues = QueuesOf(problem, history);
  for (int r = 0; r < problem.resource_count(); ++r) {
    const Resource& resource = problem.data().resources[r];
    if (resource.changeovers.longest() == 0 || queues[r].without.empty() ||
        !CanChangeOver(problem, r, queues[r], none, none)) {
      continue;
    }
    for (const int i : queues[r].without) {
      if (findings.is_full()) break;
      if (!CanChangeOver(problem, r, queues[r], ReachedFrom(i, predecessors),
                         history.HasStarted(i) ? all : ReachedFrom(i, successors))) {
        continue;
      }
      findings.SetSubject("activity", problem.activity(i).id);
      findings.Error(Element("activities", i) + ".family",
                     absl::StrCat("is required, since work with no family would cancel a "
                                  "changeover on ",
                                  Quoted(resource.id),
                                  ": give it the family that it leaves the resource set up for"));
    }
  }
  findings.SetSubject("", "");
}

}  // namespace ballast
