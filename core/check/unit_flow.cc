#include "core/check/unit_flow.h"

#include <algorithm>
#include <utility>

namespace ballast {

UnitFlow::UnitFlow(std::vector<int> ranks, StepMeter& meter)
    : ranks_(std::move(ranks)), meter_(meter), nodes_(ranks_.size()) {}

void UnitFlow::Connect(int first, int second) {
  for (const int node : {first, second})
    nodes_[node].arcs.push_back(static_cast<int>(arcs_.size()));
  arcs_.push_back({first, second});
}

std::vector<int> UnitFlow::HeaviestSet(std::span<const User> users) {
  for (const User& user : users) {
    used_nodes_.push_back(user.release);
    nodes_[user.release].spare += user.units;
  }
  for (const User& user : users) {
    for (int64_t wanted = user.units;
         wanted > 0 && !nodes_[user.start].is_dry && !meter_.is_out_of_time();) {
      wanted -= Fetch(user.start, wanted, ranks_[users.front().start]);
    }
  }

  // The dry nodes are one side of a minimum cut.
  std::vector<int> together;
  for (int k = 0; k < std::ssize(users) && !meter_.is_out_of_time(); ++k) {
    if (nodes_[users[k].start].is_dry && !nodes_[users[k].release].is_dry) together.push_back(k);
  }
  for (const int k : std::exchange(used_arcs_, {})) arcs_[k].flow = 0;
  for (const int k : std::exchange(used_nodes_, {})) {
    nodes_[k].spare = 0;
    nodes_[k].is_dry = false;
  }
  return together;
}

// Searches breadth first: back along the order, or on along a flow, which is then diverted.
int64_t UnitFlow::Fetch(int taker, int64_t wanted, int first_rank) {
  nodes_[taker].search = ++searches_;
  reached_ = {taker};
  for (size_t next = 0; next < reached_.size(); ++next) {
    const int at = reached_[next];
    if (nodes_[at].spare > 0) return Send(at, taker, wanted);
    meter_.Count(std::ssize(nodes_[at].arcs));
    for (const int k : nodes_[at].arcs) {
      const Arc& arc = arcs_[k];
      if (arc.to != at && arc.flow == 0) continue;
      const int other = arc.to == at ? arc.from : arc.to;
      Node& node = nodes_[other];
      if (node.is_dry || node.search == searches_ || ranks_[other] < first_rank) continue;
      node.search = searches_;
      node.arc = k;
      reached_.push_back(other);
    }
  }
  for (const int k : reached_) nodes_[k].is_dry = true;
  used_nodes_.insert(used_nodes_.end(), reached_.begin(), reached_.end());
  return 0;
}

int64_t UnitFlow::Send(int giver, int taker, int64_t wanted) {
  const auto each_step = [&](auto visit) {
    for (int at = giver; at != taker;) {
      const int k = nodes_[at].arc;
      const bool is_along = arcs_[k].from == at;
      visit(k, is_along);
      at = is_along ? arcs_[k].to : arcs_[k].from;
    }
  };
  int64_t units = std::min(wanted, nodes_[giver].spare);
  each_step([&](int k, bool is_along) {
    if (!is_along) units = std::min(units, arcs_[k].flow);
  });
  each_step([&](int k, bool is_along) {
    if (arcs_[k].flow == 0) used_arcs_.push_back(k);
    arcs_[k].flow += is_along ? units : -units;
  });
  nodes_[giver].spare -= units;
  return units;
}

}  // namespace ballast
