#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/base/random.h"
#include "core/search/flow/flow.h"
#include "core/search/flow/front.h"
#include "core/search/flow/path_network.h"
#include "core/search/flow/soft_model.h"
#include "core/search/flow/soft_tardiness.h"
#include "core/search/mode_choice.h"
#include "core/search/traits.h"

namespace ballast {

// Anneals a flow on its soft makespan (see PathNetwork), sweeping through it from one end to the
// other and back; or on its soft tardiness, sweeping forwards. It keeps the forward and foreseen
// links, and knows nothing of holds or of the other lags.
//
// Moves are made only at the front of the sweep. The sums behind the front have just been computed
// and those ahead of it cannot have changed, so each move is priced exactly, and applied, at a cost
// that does not depend on the size of the project. There are three moves:
//  - a swap lets an activity go before the one that it was taking units from;
//  - a rewiring removes an edge, by trading its units with other handovers that cross the front;
//  - a change of mode takes an activity off its resources, and puts it on others at the front.
class FlowSweeper {
 public:
  // `traits` must outlive it.
  explicit FlowSweeper(const Traits& traits);

  // `flow` is for the present modes of the traits. Sharpness times its makespan is at most
  // `PathNetwork::kMostSharpness`.
  void Load(const Flow& flow, const SoftModel& model, Random& random);

  // The flow as it is now, and the modes that it is for.
  void Save(Flow& flow) const { network_.Save(order_, flow); }
  const std::vector<int>& modes() const { return modes_.modes(); }

  // One sweep. A move may add about `temperature` to the soft cost.
  void Sweep(double temperature, Random& random);

  double soft_cost() const { return soft_cost_; }

  // The cost by longest paths alone, under the durations that were loaded.
  double SharpCost();

 private:
  using Side = PathNetwork::Side;

  enum class State : uint8_t { kWaiting, kReady, kPassed };

  // Moving the front.
  void Traverse(Random* random);
  void BeginSweep();
  void MakeReady(int activity);
  bool WaitsOnlyFor(int activity, int exception) const;
  void Pass(int activity, Random* random);
  void Release(int node);

  // Swaps.
  int ChooseSwap(int activity, Random& random);
  bool TrySwap(int first, int second, Random& random);
  void Exchange(int first, int second);
  void Redirect(Side side, int from, int to, int resource, int units);

  // Rewirings.
  void TryRewirings(int activity, Random& random);
  bool TryRewiring(int behind, int ahead, Random& random);
  const Crossing* CheapestPartner(const Crossing& edge, double& cost) const;
  void MarkNeighbours(Side side, int activity);

  // In flow_sweeper_counted.cc.
  bool TryCountedSwap(int first, int second, Random& random);
  bool TryOtherMode(int activity, Random& random);
  void Withdraw(int activity, const Claim& claim);
  void Insert(int activity, const Claim& claim);
  void Count(double head, int node);
  void CountAnew(int activity);
  bool Settle(double allowance);

  // What all moves use. A move is tried by making it, and undone if it costs too much.
  double Allowance(double edge_sum, Random& random) const;
  double Transfer(const Crossing& change);
  double Apply(const Crossing& change);
  void Undo();
  void CollectHandovers(int behind, int ahead);

  // With assertions on, the prices of a sweep's moves are checked against their effect.
  void NoteChange(double change);
  bool PricesAddUp(double path_sum_before) const;

  double& behind_sum(int node) { return network_.sum(behind_, node); }
  double& ahead_sum(int node) { return network_.sum(ahead_, node); }

  const Traits* traits_;
  PathNetwork network_;
  ModeChoice modes_;
  std::optional<SoftTardiness> tardiness_;
  double padding_ = 0;
  double soft_cost_ = 0;
  double path_sum_ = 0;     // Under tardiness it is 1, which stands for the mean weight.
  std::vector<int> order_;  // Topological, between sweeps.

  Side behind_ = PathNetwork::kEarlier;
  Side ahead_ = PathNetwork::kLater;
  double heat_ = 0;  // Temperature times sharpness.

  // Evenly spread draws of the share by which Metropolis's rule lets a path sum grow at that heat.
  std::array<double, 128> growths_{};

  Front front_;
  std::vector<State> states_;  // By node.
  std::vector<int> links_awaited_;
  std::vector<std::pair<double, int>> ready_;  // Activities, each after its sum behind.

  std::vector<Crossing> handovers_;  // Those of the edge that a move is tried on.
  std::vector<Crossing> journal_;    // That move's transfers so far.
  double counted_ = 0;               // The sum of that move's paths, unless under tardiness.
  double priced_ = 0;                // The sum of the prices of this sweep's moves,
  double turnover_ = 0;              // and of their sizes.
  std::vector<int> targets_;
  std::vector<int64_t> marks_;  // Nodes marked with `mark_` need no new edge in this rewiring.
  int64_t mark_ = 0;
  std::vector<double> finishes_;
};

}  // namespace ballast
