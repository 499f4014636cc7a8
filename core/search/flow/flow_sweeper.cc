#include "core/search/flow/flow_sweeper.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/base/infinity.h"

namespace ballast {
namespace {

using FlowArc = PathNetwork::FlowArc;
using LinkArc = PathNetwork::LinkArc;

constexpr int kNobody = -1;

// A smaller share does not repay computing `growths_` again.
constexpr double kNotableHeatChange = 0.02;

}  // namespace

FlowSweeper::FlowSweeper(const Traits& traits)
    : traits_(&traits),
      network_(*traits_),
      modes_(*traits_),
      front_(*traits_),
      states_(network_.node_count()),
      links_awaited_(network_.activity_count()),
      marks_(network_.node_count()),
      finishes_(network_.node_count()) {}

void FlowSweeper::Load(const Flow& flow, const SoftModel& model, Random& random) {
  if (traits_->problem().uses(kChoices)) modes_ = ModeChoice(*traits_);
  padding_ = model.padding;
  std::vector<double> durations = traits_->PaddedDurations(padding_);
  for (int i = 0; i < std::ssize(durations); ++i) {
    if (model.jitter > 0) {
      const double change = model.jitter * traits_->problem().spread(i) * random.Uniform(-1, 1);
      durations[i] = std::max(durations[i] + change, durations[i] / 2);
    }
    durations[i] *= traits_->stretch(i);
  }
  network_.Load(flow, durations, model.sharpness);
  tardiness_.reset();
  if (model.makespan_weight) tardiness_.emplace(*traits_, *model.makespan_weight);
  Traverse(nullptr);
}

void FlowSweeper::Sweep(double temperature, Random& random) {
  const double heat = network_.sharpness() * temperature;
  if (std::abs(heat - heat_) > kNotableHeatChange * heat_) {
    heat_ = heat;
    for (size_t k = 0; k < growths_.size(); ++k) {
      growths_[k] = std::pow((k + 0.5) / growths_.size(), -heat) - 1;
    }
  }
  if (tardiness_) tardiness_->BeginSweep(network_, order_);
  [[maybe_unused]] const double path_sum_before = path_sum_;
  priced_ = turnover_ = 0;
  Traverse(&random);
  assert(tardiness_ || PricesAddUp(path_sum_before));
}

void FlowSweeper::NoteChange([[maybe_unused]] double change) {
#ifndef NDEBUG
  priced_ += change;
  turnover_ += std::abs(change);
#endif
}

// Weights of arcs are floats. A sum out of range proves nothing, and its plan is judged exactly.
bool FlowSweeper::PricesAddUp(double path_sum_before) const {
  const double error = std::abs(path_sum_before + priced_ - path_sum_);
  return !std::isfinite(error) || error <= 1e-4 * (path_sum_before + turnover_);
}

// Passes every activity, in order of soft finish, and tries moves if given a generator.
void FlowSweeper::Traverse(Random* random) {
  BeginSweep();
  while (!ready_.empty()) {
    const int activity = ready_.back().second;
    ready_.pop_back();
    if (random != nullptr && traits_->contention().usages(activity).size() > 1 &&
        random->Chance(traits_->tuning().sweeps.mode_chance) && TryOtherMode(activity, *random)) {
      Pass(activity, nullptr);
      for (const int former_taker : targets_) Release(former_taker);
      continue;
    }
    const int overtaker = random != nullptr ? ChooseSwap(activity, *random) : kNobody;
    if (overtaker == kNobody) {
      Pass(activity, random);
    } else {
      states_[activity] = State::kWaiting;
      Pass(overtaker, random);
    }
  }
  path_sum_ = 0;
  for (const int i : order_) path_sum_ += behind_sum(i) * network_.end_weight(ahead_, i);
  if (behind_ == PathNetwork::kLater) std::ranges::reverse(order_);
  soft_cost_ = tardiness_ ? tardiness_->Cost(network_) : network_.SoftMakespan(path_sum_);
  if (tardiness_) path_sum_ = 1;
}

void FlowSweeper::BeginSweep() {
  if (!tardiness_ || behind_ != PathNetwork::kEarlier) std::swap(behind_, ahead_);
  order_.clear();
  std::ranges::fill(states_, State::kWaiting);
  for (int r = 0; r < traits_->problem().resource_count(); ++r) {
    const int terminal = network_.Terminal(r, behind_);
    states_[terminal] = State::kPassed;
    front_.Begin(r, terminal, network_.flows(ahead_, terminal));
  }
  for (int i = 0; i < network_.activity_count(); ++i) {
    links_awaited_[i] = std::ssize(network_.links(behind_, i));
    if (WaitsOnlyFor(i, kNobody)) MakeReady(i);
  }
}

inline void FlowSweeper::MakeReady(int activity) {
  states_[activity] = State::kReady;
  const std::pair entry(network_.ArcSum(behind_, activity) * network_.weight(activity), activity);
  // Sorted with the soonest last. Few activities are ready at once, so this beats a heap.
  size_t k = ready_.size();
  ready_.emplace_back();
  for (; k > 0 && ready_[k - 1].first < entry.first; --k) ready_[k] = ready_[k - 1];
  ready_[k] = entry;
}

inline bool FlowSweeper::WaitsOnlyFor(int activity, int exception) const {
  if (activity >= network_.activity_count() || links_awaited_[activity] > 0) return false;
  for (const FlowArc& arc : network_.flows(behind_, activity)) {
    if (states_[arc.other] != State::kPassed && arc.other != exception) return false;
  }
  return true;
}

inline void FlowSweeper::Release(int node) {
  if (states_[node] == State::kWaiting && WaitsOnlyFor(node, kNobody)) MakeReady(node);
}

void FlowSweeper::Pass(int activity, Random* random) {
  behind_sum(activity) = network_.ArcSum(behind_, activity) * network_.weight(activity);
  states_[activity] = State::kPassed;
  order_.push_back(activity);
  const bool shares_resources =
      front_.Pass(activity, network_.claims(activity), network_.flows(ahead_, activity));
  for (const LinkArc& arc : network_.links(ahead_, activity)) {
    --links_awaited_[arc.other];
    Release(arc.other);
  }
  for (const FlowArc& arc : network_.flows(ahead_, activity)) Release(arc.other);
  if (shares_resources && random != nullptr) TryRewirings(activity, *random);
}

// Returns the activity that now goes before this one, if a swap was made.
inline int FlowSweeper::ChooseSwap(int activity, Random& random) {
  // Of those that wait for it alone, the one with the most to do after it.
  int overtaker = kNobody;
  double most = 0;
  for (const FlowArc& arc : network_.flows(ahead_, activity)) {
    const double sum = arc.weight * ahead_sum(arc.other);
    if (sum > most && WaitsOnlyFor(arc.other, activity)) {
      most = sum;
      overtaker = arc.other;
    }
  }
  if (overtaker == kNobody) return kNobody;
  const bool swapped = tardiness_ ? TryCountedSwap(activity, overtaker, random)
                                  : TrySwap(activity, overtaker, random);
  return swapped ? overtaker : kNobody;
}

bool FlowSweeper::TrySwap(int first, int second, Random& random) {
  const double first_weight = network_.weight(first);
  const double second_weight = network_.weight(second);
  // With these at 0, a sum leaves out the paths through the other of the two.
  behind_sum(first) = 0;
  behind_sum(second) = 0;
  const double second_ahead = std::exchange(ahead_sum(second), 0);
  const double into_first = network_.ArcSum(behind_, first);
  const double into_second = network_.ArcSum(behind_, second);
  const double before = into_first * ahead_sum(first) + into_second * second_ahead;
  const double limit = before + Allowance(into_first * first_weight * second_ahead, random);

  // The paths through both of them survive any swap, and are enough to refuse most.
  const auto least_flow_sum = [&](Side side, int activity) {
    double least = kInfinity;
    for (const FlowArc& arc : network_.flows(side, activity)) {
      least = std::min(least, network_.sum(side, arc.other));
    }
    return least;
  };
  const double least_behind = std::max(into_second, least_flow_sum(behind_, first));
  const double least_ahead =
      std::max(network_.ArcSum(ahead_, first), least_flow_sum(ahead_, second));
  if (least_behind * second_weight * first_weight * least_ahead < limit) {
    Exchange(first, second);
    const double first_ahead = ahead_sum(first);
    ahead_sum(first) = network_.ArcSum(ahead_, first) * first_weight;
    const double through_first = network_.ArcSum(behind_, first) * ahead_sum(first);
    const double through_second =
        network_.ArcSum(behind_, second) * second_weight * network_.ArcSum(ahead_, second);
    if (through_first + through_second < limit) {
      NoteChange(through_first + through_second - before);
      return true;
    }
    Undo();
    ahead_sum(first) = first_ahead;
  }
  ahead_sum(second) = second_ahead;
  return false;
}

// Lets `second` have first the units that it was taking from `first`.
void FlowSweeper::Exchange(int first, int second) {
  journal_.clear();
  CollectHandovers(first, second);
  for (const Crossing& handover : handovers_) {
    Transfer({first, second, handover.resource, -handover.units});
    Redirect(behind_, first, second, handover.resource, handover.units);
    Redirect(ahead_, second, first, handover.resource, handover.units);
    Transfer({second, first, handover.resource, handover.units});
  }
}

// Moves units that `from` exchanges on one side over to `to`, those of the shortest paths first.
void FlowSweeper::Redirect(Side side, int from, int to, int resource, int units) {
  while (units > 0) {
    FlowArc cheapest{};
    double least = kInfinity;
    for (const FlowArc& arc : network_.flows(side, from)) {
      if (arc.resource == resource && network_.sum(side, arc.other) <= least) {
        least = network_.sum(side, arc.other);
        cheapest = arc;
      }
    }
    const int moved = std::min(units, cheapest.units);
    units -= moved;
    if (side == behind_) {
      Transfer({cheapest.other, from, resource, -moved});
      Transfer({cheapest.other, to, resource, moved});
    } else {
      Transfer({from, cheapest.other, resource, -moved});
      Transfer({to, cheapest.other, resource, moved});
    }
  }
}

void FlowSweeper::TryRewirings(int activity, Random& random) {
  targets_.clear();
  for (const FlowArc& arc : network_.flows(ahead_, activity)) {
    if (arc.weight == 0) continue;
    const double edge_sum = behind_sum(activity) * arc.weight * ahead_sum(arc.other);
    if (edge_sum > traits_->tuning().sweeps.notable_edge_share * path_sum_ ||
        random.Chance(traits_->tuning().sweeps.minor_rewiring_chance)) {
      targets_.push_back(arc.other);
    }
  }
  for (const int target : targets_) TryRewiring(activity, target, random);
}

bool FlowSweeper::TryRewiring(int behind, int ahead, Random& random) {
  CollectHandovers(behind, ahead);
  const double edge_sum = behind_sum(behind) * ahead_sum(ahead);
  const double allowance = Allowance(edge_sum, random);
  ++mark_;
  MarkNeighbours(behind_, ahead);
  MarkNeighbours(ahead_, behind);
  journal_.clear();
  double change = 0;
  for (Crossing& edge : handovers_) {
    while (edge.units > 0) {
      double cost = 0;
      const Crossing* cheapest = CheapestPartner(edge, cost);
      if (cheapest == nullptr || change + cost > edge_sum + allowance) {
        Undo();
        return false;
      }
      const Crossing partner = *cheapest;
      const int units = std::min(edge.units, partner.units);
      edge.units -= units;
      for (const Crossing& step : {Crossing{behind, ahead, edge.resource, -units},
                                   Crossing{partner.behind, partner.ahead, edge.resource, -units},
                                   Crossing{partner.behind, ahead, edge.resource, units},
                                   Crossing{behind, partner.ahead, edge.resource, units}}) {
        const double head = Transfer(step) * behind_sum(step.behind);
        change += head * ahead_sum(step.ahead);
        if (tardiness_) tardiness_->Count(head, step.ahead);
      }
      marks_[partner.behind] = marks_[partner.ahead] = mark_;
    }
  }
  counted_ = change;
  if (Settle(allowance)) return true;
  Undo();
  return false;
}

// The handover with which `edge` can trade ends at the least cost in new edges for each unit.
const Crossing* FlowSweeper::CheapestPartner(const Crossing& edge, double& cost) const {
  const double behind = network_.sum(behind_, edge.behind);
  const double ahead = network_.sum(ahead_, edge.ahead);
  const Crossing* cheapest = nullptr;
  double least = kInfinity;
  for (const Crossing& partner : front_.crossings(edge.resource)) {
    if (partner.behind == edge.behind || partner.ahead == edge.ahead) continue;
    const double added =
        (marks_[partner.behind] == mark_ ? 0 : network_.sum(behind_, partner.behind) * ahead) +
        (marks_[partner.ahead] == mark_ ? 0 : behind * network_.sum(ahead_, partner.ahead));
    const int units = std::min(edge.units, partner.units);
    if (added < least * units) {
      least = added / units;
      cost = added;
      cheapest = &partner;
    }
  }
  return cheapest;
}

// Marks the nodes that are already ordered directly on that side of the activity.
void FlowSweeper::MarkNeighbours(Side side, int activity) {
  for (const FlowArc& arc : network_.flows(side, activity)) marks_[arc.other] = mark_;
  for (const LinkArc& arc : network_.links(side, activity)) {
    if (arc.weight >= 1) marks_[arc.other] = mark_;
  }
}

// How much a move on an edge may add to the path sum. An edge far from critical gets less than the
// temperature allows.
double FlowSweeper::Allowance(double edge_sum, Random& random) const {
  return std::min(path_sum_, traits_->tuning().sweeps.edge_sums_at_stake * edge_sum) *
         random.Pick(growths_);
}

// Returns the change in the weight that joins the two nodes.
double FlowSweeper::Transfer(const Crossing& change) {
  journal_.push_back(change);
  return Apply(change);
}

double FlowSweeper::Apply(const Crossing& change) {
  if (states_[change.behind] == State::kPassed) front_.Update(change);
  return network_.Transfer(ahead_, change.behind, change.ahead, change.resource, change.units);
}

void FlowSweeper::Undo() {
  if (tardiness_) tardiness_->Undo();
  for (; !journal_.empty(); journal_.pop_back()) {
    journal_.back().units = -journal_.back().units;
    Apply(journal_.back());
  }
}

void FlowSweeper::CollectHandovers(int behind, int ahead) {
  handovers_.clear();
  for (const FlowArc& arc : network_.flows(ahead_, behind)) {
    if (arc.other == ahead) handovers_.push_back({behind, ahead, arc.resource, arc.units});
  }
}

double FlowSweeper::SharpCost() {
  double makespan = 0;
  for (const int i : order_) {
    double start = network_.release(i);
    for (const LinkArc& arc : network_.links(PathNetwork::kEarlier, i)) {
      start = std::max(start, finishes_[arc.other] + arc.gap);
    }
    for (const FlowArc& arc : network_.flows(PathNetwork::kEarlier, i)) {
      start = std::max(start, finishes_[arc.other] + network_.Changeover(arc.other, i));
    }
    finishes_[i] = start + network_.duration(i);
    makespan = std::max(makespan, finishes_[i]);
  }
  return tardiness_ ? tardiness_->Cost(finishes_) : makespan;
}

}  // namespace ballast
