#include "core/check/peak_demand.h"

#include <algorithm>
#include <tuple>

namespace ballast {
namespace {

// A resource is sparse if its users fit in a word, and are at most one in so many activities.
constexpr int kMostSparseUsers = 64;
constexpr int kActivitiesForASparseUser = 32;

std::vector<int> RanksOfEvents(const Components& starts) {
  std::vector<int> ranks(EventCount(static_cast<int>(starts.of.size())));
  for (int node = IndexOf(StartOf(0)); node < std::ssize(ranks); ++node) {
    ranks[node] = starts.of[ActivityAt(node)];
  }
  return ranks;
}

}  // namespace

PeakDemand::PeakDemand(const Problem& problem, std::span<const Edge> edges,
                       const Components& starts, std::span<const std::vector<int>> users,
                       StepMeter& meter)
    : problem_(problem),
      users_(users),
      meter_(meter),
      whole_order_(RanksOfEvents(starts), meter),
      earlier_users_(users.size()) {
  Arcs arcs = ArcsOf(edges);
  for (const auto& [first, second] : arcs) whole_order_.Connect(first, second);

  const int most = std::min(kMostSparseUsers, problem.activity_count() / kActivitiesForASparseUser);
  std::vector<int> sparse;
  for (int r = 0; r < std::ssize(users); ++r) {
    if (users[r].size() > 1 && std::ssize(users[r]) <= most) sparse.push_back(r);
  }
  if (!sparse.empty()) OrderSparseUsers(sparse, std::move(arcs));
}

std::vector<int> PeakDemand::HeaviestSet(int resource) {
  std::vector<int> together = earlier_users_[resource].empty()
                                  ? whole_order_.HeaviestSet(ClaimsOn(resource))
                                  : HeaviestAmongFew(resource);
  for (int& user : together) user = users_[resource][user];
  return together;
}

int PeakDemand::NodeOf(Event event) const {
  const int i = event.activity;
  return IndexOf(problem_.can_take_time(i) || !problem_.claims(i).empty() ? event : StartOf(i));
}

PeakDemand::Arcs PeakDemand::ArcsOf(std::span<const Edge> edges) const {
  Arcs arcs;
  const auto connect = [&](Event first, Event second) {
    if (first.activity == kOrigin || NodeOf(first) == NodeOf(second)) return;
    arcs.emplace_back(NodeOf(first), NodeOf(second));
  };
  for (int i = 0; i < problem_.activity_count(); ++i) connect(StartOf(i), FinishOf(i));
  for (const Edge& edge : edges) connect(edge.from(), StartOf(edge.successor));
  for (const Lag& lag : problem_.lags()) {
    if (lag.is_forward()) connect(lag.from, lag.to);
  }
  return arcs;
}

std::vector<UnitFlow::User> PeakDemand::ClaimsOn(int resource) const {
  std::vector<UnitFlow::User> claims;
  for (const int i : users_[resource]) {
    const Claim& claim = *FindClaim(problem_.claims(i), resource);
    claims.push_back({NodeOf(StartOf(i)), NodeOf(claim.release), claim.units});
  }
  return claims;
}

void PeakDemand::OrderSparseUsers(std::span<const int> resources, Arcs arcs) {
  const std::vector<int> ranks = FindComponents(EventCount(problem_.activity_count()), arcs).of;
  for (auto& [first, second] : arcs)
    std::tie(first, second) = std::pair(ranks[first], ranks[second]);
  std::ranges::sort(arcs);

  while (!resources.empty() && !meter_.is_out_of_time()) {
    std::vector<uint64_t> releases_before(ranks.size());
    int bit = 0;
    size_t count = 0;
    for (;
         count < resources.size() && bit + std::ssize(users_[resources[count]]) <= kMostSparseUsers;
         ++count) {
      for (const UnitFlow::User& user : ClaimsOn(resources[count])) {
        releases_before[ranks[user.release]] |= uint64_t{1} << bit++;
      }
    }
    for (const auto& [first, second] : arcs) releases_before[second] |= releases_before[first];
    meter_.Count(std::ssize(arcs));

    bit = 0;
    for (const int r : resources.first(count)) {
      for (const int i : users_[r]) {
        earlier_users_[r].push_back(releases_before[ranks[NodeOf(StartOf(i))]] >> bit);
      }
      bit += static_cast<int>(users_[r].size());
    }
    resources = resources.subspan(count);
  }
}

std::vector<int> PeakDemand::HeaviestAmongFew(int resource) const {
  std::vector<UnitFlow::User> claims = ClaimsOn(resource);
  const int count = static_cast<int>(claims.size());
  UnitFlow flow(std::vector<int>(2 * claims.size()), meter_);
  for (int k = 0; k < count; ++k) {
    claims[k].start = k;
    claims[k].release = count + k;
    flow.Connect(k, count + k);
    for (int other = 0; other < count; ++other) {
      if ((earlier_users_[resource][k] >> other & 1) != 0) flow.Connect(count + other, k);
    }
  }
  return flow.HeaviestSet(claims);
}

}  // namespace ballast
