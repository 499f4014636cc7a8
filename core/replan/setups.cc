#include "core/replan/setups.h"

#include <algorithm>
#include <array>
#include <vector>

#include "core/base/infinity.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

int FamilyAfter(const Problem& problem, Handoff handoff) {
  return handoff.last == kOrigin
             ? problem.data().resources[handoff.resource].changeovers.initial_family()
             : problem.activity(handoff.last).family;
}

std::optional<Changeover> ChangeoverFrom(int family, const Problem& problem, Handoff handoff,
                                         double time) {
  const Resource& machine = problem.data().resources[handoff.resource];
  const int to = problem.activity(handoff.next).family;
  const double work = machine.changeovers.Between(family, to);
  if (work == 0) return std::nullopt;
  return Changeover{.resource = handoff.resource,
                    .activity = handoff.next,
                    .from = family,
                    .to = to,
                    .span = {time, problem.timing().After(time, work, machine.calendar)},
                    .time = work};
}

}  // namespace

std::optional<Changeover> ChangeoverAt(const Problem& problem, Handoff handoff, double time) {
  return ChangeoverFrom(FamilyAfter(problem, handoff), problem, handoff, time);
}

std::optional<Changeover> NextChangeover(const Problem& problem, const History& history,
                                         Handoff handoff, double time) {
  const auto known = history.changeovers.find(handoff.resource);
  if (known == history.changeovers.end()) return ChangeoverAt(problem, handoff, time);
  Changeover begun = known->second;
  if (begun.to != problem.activity(handoff.next).family) {
    if (auto further = ChangeoverFrom(begun.to, problem, handoff, std::max(time, begun.span.end)))
      return further;
  }
  begun.activity = handoff.next;
  return begun.time > 0 ? std::optional(begun) : std::nullopt;
}

std::vector<Handoff> NextUsers(const Problem& problem, const History& history,
                               std::span<const int> queue) {
  std::vector<Handoff> handoffs;
  if (!problem.uses(kChangeovers)) return handoffs;
  const std::vector<std::optional<PastClaim>> last =
      LastClaims(problem, PastClaims(problem, history));
  std::vector<bool> is_seen(problem.resource_count());
  for (const int i : queue) {
    if (history.HasStarted(i)) continue;
    for (const Claim& claim : problem.claims(i)) {
      const int r = claim.resource;
      if (is_seen[r] || problem.data().resources[r].changeovers.longest() == 0) continue;
      is_seen[r] = true;
      if (!last[r] || last[r]->release < kInfinity)
        handoffs.push_back(
            {r, last[r] ? last[r]->activity : kOrigin, i, last[r] ? last[r]->release : 0});
    }
  }
  return handoffs;
}

void AddPlannedChangeovers(const Problem& problem, const Plan& plan,
                           const std::vector<bool>& is_placed, double since, History& history) {
  std::vector<bool> is_planned(problem.activity_count());
  const auto note = [&](int i) {
    if (i != kOrigin) is_planned[i] = is_placed[i];
  };
  for (const StartRule& rule : plan.rules)
    std::ranges::for_each(std::array{rule.activity, rule.reference}, note);
  for (const Edge& edge : plan.edges)
    std::ranges::for_each(std::array{edge.predecessor, edge.successor}, note);
  std::vector<int> queue;
  for (const std::vector<int>& members :
       FindComponents(problem.activity_count(), StartOrderArcs(problem, plan.edges)).members) {
    std::ranges::copy_if(members, std::back_inserter(queue), [&](int i) { return is_planned[i]; });
  }
  for (const Handoff handoff : NextUsers(problem, history, queue)) {
    const std::optional<Changeover> changeover =
        NextChangeover(problem, history, handoff, std::max(since, handoff.released));
    if (changeover && changeover->span.start < history.now)
      history.changeovers.insert_or_assign(handoff.resource, *changeover);
  }
}

}  // namespace ballast
