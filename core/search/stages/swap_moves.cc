#include "core/search/stages/swap_moves.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ballast {

bool SwapMoves::Suits(const Traits& traits) {
  return !traits.is_uncertain() && !traits.problem().uses(kHolds | kChoices) &&
         Schedule::Suits(traits) && std::ranges::all_of(traits.contenders(), [&](int i) {
           return traits.claims(i).size() == 1 && traits.claims(i).front().units == 1;
         });
}

SwapMoves::SwapMoves(Worker& worker, const Draft& draft, bool begins_afresh)
    : random_(worker.random()),
      traits_(worker.In(draft.modes).traits()),
      schedule_(traits_, draft.flow, /*seed=*/0),
      nodes_(traits_.problem().activity_count() + 1) {
  for (size_t k = 0; k < allowances_.size(); ++k) {
    allowances_[k] = -std::log((k + 0.5) / allowances_.size());
  }
  if (schedule_.has_cycle()) {
    makespan_ = kInfinity;
    return;
  }
  for (const int i : schedule_.order()) {
    order_.push_back(i + 1);
    nodes_[i + 1].duration = traits_.stretch(i) * traits_.problem().nominal_durations()[i];
    nodes_[i + 1].goes_first = traits_.problem().activity(i).latest_start == 0;
    if (!traits_.claims(i).empty()) nodes_[i + 1].turn = schedule_.first_turn(i);
  }
  CollectLinks();
  const bool is_from_other_stage = !draft.durations.empty();  // `Save` writes none.
  if (begins_afresh && is_from_other_stage) BeginAfresh();
  agenda_ = std::exchange(order_, {});
  for (const int node : agenda_) Pass(node);
  makespan_ = longest_;
}

void SwapMoves::CollectLinks() {
  std::array<std::vector<std::vector<Link>>, 2> by_node;
  by_node.fill(std::vector<std::vector<Link>>(nodes_.size()));
  for (const int node : order_) {
    for (const auto [event, gap] : schedule_.link_arcs(node - 1)) {
      const int from = ActivityAt(event) + 1;
      const double from_finish = gap - (IsFinish(event) ? 0 : nodes_[from].duration);
      by_node[kEarlier][node].push_back({from, from_finish});
      by_node[kLater][from].push_back({node, from_finish});
    }
  }
  for (const Side side : {kEarlier, kLater}) {
    first_links_[side].push_back(0);
    for (const std::vector<Link>& own : by_node[side]) {
      links_[side].insert(links_[side].end(), own.begin(), own.end());
      first_links_[side].push_back(std::ssize(links_[side]));
    }
  }
}

// Each machine serves in order of the latest time for the middle of the work. A timetable that
// fills gaps is shorter at first, but lets whole jobs drift apart, which swaps are slow to mend.
void SwapMoves::BeginAfresh() {
  std::vector<double> urgencies(nodes_.size());
  for (auto node = order_.rbegin(); node != order_.rend(); ++node) {
    Node& own = nodes_[*node];
    own.paths[kLater] = ByLinks(kLater, *node) + own.duration;
    double& urgency = urgencies[*node] =
        own.goes_first ? kInfinity : own.paths[kLater] - own.duration / 2;
    for (const Link& link : links(kLater, *node))
      urgency = std::max(urgency, urgencies[link.other]);
  }
  std::ranges::stable_sort(order_, std::greater(), [&](int node) { return urgencies[node]; });
  for (const int node : order_) {
    const int turn = nodes_[node].turn;
    if (turn != Schedule::kNone) schedule_.Move(turn, schedule_.RingOf(schedule_.turn(turn).unit));
  }
}

void SwapMoves::Save(Draft& draft) {
  agenda_.clear();
  for (const int node : order_) agenda_.push_back(node - 1);
  if (behind_ == kLater) std::ranges::reverse(agenda_);
  draft.modes = traits_.problem().Modes();
  schedule_.Save(order_.empty() ? schedule_.order() : agenda_, draft.flow);
}

inline int SwapMoves::Neighbour(Side side, int node) const {
  if (nodes_[node].turn == Schedule::kNone) return 0;
  const Schedule::Turn& own = schedule_.turn(nodes_[node].turn);
  return schedule_.turn(side == kEarlier ? own.previous : own.next).activity + 1;
}

inline double SwapMoves::ByLinks(Side side, int node) const {
  double longest = 0;
  for (const auto [other, gap] : links(side, node)) {
    longest = std::max(longest, nodes_[other].paths[side] + gap);
  }
  return longest;
}

// If `neighbour` were next to `node` on that side.
inline double SwapMoves::Changeover(Side side, int node, int neighbour) const {
  if (!schedule_.has_changeovers() || nodes_[node].turn == Schedule::kNone) return 0;
  const int unit = schedule_.turn(nodes_[node].turn).unit;
  return side == kLater ? schedule_.Changeover(unit, node - 1, neighbour - 1)
                        : schedule_.Changeover(unit, neighbour - 1, node - 1);
}

inline double SwapMoves::Through(Side side, int node, int neighbour) const {
  return nodes_[neighbour].paths[side] + Changeover(side, node, neighbour);
}

void SwapMoves::Step(double temperature) {
  if (order_.empty()) return;
  TurnRound();
  ++sweep_;
  nodes_.front().passed = sweep_;
  longest_ = 0;
  for (const int node : agenda_) {
    if (nodes_[node].passed == sweep_) continue;
    while (TrySwap(node, temperature)) {
    }
    Pass(node);
  }
  makespan_ = longest_;
}

// Makes the agenda of a sweep the other way. An activity can only be overtaken by one whose links
// have been passed, so they come about in order of finish: a counting sort is near enough.
void SwapMoves::TurnRound() {
  std::swap(behind_, ahead_);
  std::ranges::reverse(order_);
  const int count = std::ssize(order_);
  const double scale = makespan_ > 0 ? count / makespan_ : 0;
  keys_.assign(nodes_.size(), 0);
  places_.assign(count + 2, 0);
  for (const int node : order_) {
    const int neighbour = Neighbour(behind_, node);
    double& path = nodes_[node].paths[behind_];
    path =
        std::max(ByLinks(behind_, node), Through(behind_, node, neighbour)) + nodes_[node].duration;
    int key = std::max(keys_[neighbour], std::min(count, static_cast<int>(scale * path)));
    for (const Link& link : links(behind_, node)) key = std::max(key, keys_[link.other]);
    keys_[node] = key;
    ++places_[key + 1];
  }
  std::partial_sum(places_.begin(), places_.end(), places_.begin());
  agenda_.resize(count);
  for (const int node : order_) agenda_[places_[keys_[node]]++] = node;
  order_.clear();
}

// Lets the next on the machine go before `first`, and passes it.
inline bool SwapMoves::TrySwap(int first, double temperature) {
  const int second = Neighbour(ahead_, first);
  const auto is_to_come = [&](const Link& link) { return nodes_[link.other].passed != sweep_; };
  if (second == 0 || std::ranges::any_of(links(behind_, second), is_to_come)) return false;
  if (nodes_[first].goes_first || nodes_[second].goes_first) return false;
  const int before = Neighbour(behind_, first);
  const int after = Neighbour(ahead_, second);
  Node& one = nodes_[first];
  const Node& two = nodes_[second];
  const double into_first = ByLinks(behind_, first);
  const double into_second = ByLinks(behind_, second);

  const double old_start = std::max(into_first, Through(behind_, first, before));
  const double old_path = std::max(old_start + one.paths[ahead_], into_second + two.paths[ahead_]);
  const double through_both = old_start + one.duration + Through(ahead_, first, second);

  const double first_on =
      one.duration + std::max(ByLinks(ahead_, first), Through(ahead_, first, after));
  const double second_on = two.duration + std::max(ByLinks(ahead_, second),
                                                   first_on + Changeover(ahead_, second, first));
  const double new_start = std::max(into_second, Through(behind_, second, before));
  const double new_path = std::max(new_start + second_on, into_first + first_on);

  // What has slack is kept colder, or heat would soon make it all critical.
  const double allowance = temperature * random_.Pick(allowances_) -
                           traits_.tuning().swaps.chill * (makespan_ - through_both);
  if (new_path >= std::max(old_path, through_both + allowance)) return false;
  ahead_ == kLater ? schedule_.Move(two.turn, one.turn) : schedule_.Move(one.turn, two.turn);
  one.paths[ahead_] = first_on;
  Pass(second);
  return true;
}

inline void SwapMoves::Pass(int node) {
  Node& own = nodes_[node];
  own.paths[behind_] =
      std::max(ByLinks(behind_, node), Through(behind_, node, Neighbour(behind_, node))) +
      own.duration;
  own.passed = sweep_;
  longest_ = std::max(longest_, own.paths[behind_]);
  order_.push_back(node);
}

}  // namespace ballast
