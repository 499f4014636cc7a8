#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/search/schedule/schedule.h"
#include "core/search/team/annealer.h"

namespace ballast {

// Shortens the `Schedule` of a shop by swapping neighbours on a machine, in sweeps from one
// end to the other and back. The paths behind a sweep are fresh and those ahead of it are
// untouched, so a swap is priced and made at a cost that does not depend on the size of the shop.
//
// A large shop has far more paths that are nearly critical than one move can shorten. So a swap is
// judged by the longest path through its own two activities, and all parts improve at once.
class SwapMoves : public Moves {
 public:
  // Whether durations are certain, and each activity takes one turn at most, which ends with it.
  static bool Suits(const Traits& traits);

  // If it `begins_afresh`, a draft from another stage keeps only its choice of units.
  SwapMoves(Worker& worker, const Draft& draft, bool begins_afresh);

  void Step(double temperature) override;
  double energy() const override { return makespan_; }
  void Save(Draft& draft) override;

 private:
  enum Side : uint8_t { kEarlier, kLater };

  struct Link {
    int other;   // A node.
    double gap;  // From the earlier finish to the later start.
  };

  // The longest paths on each side of an activity, with its duration. Node 0 stands for none.
  struct Node {
    std::array<double, 2> paths;
    double duration;
    int turn = Schedule::kNone;
    int passed = 0;           // The last sweep that passed it.
    bool goes_first = false;  // It must start at once, as work under way does.
  };

  void CollectLinks();
  void BeginAfresh();
  std::span<const Link> links(Side side, int node) const {
    return {links_[side].data() + first_links_[side][node],
            links_[side].data() + first_links_[side][node + 1]};
  }
  int Neighbour(Side side, int node) const;
  double ByLinks(Side side, int node) const;
  double Through(Side side, int node, int neighbour) const;
  double Changeover(Side side, int node, int neighbour) const;

  void TurnRound();
  bool TrySwap(int first, double temperature);
  void Pass(int node);

  Random& random_;
  const Traits& traits_;
  Schedule schedule_;
  std::vector<Node> nodes_;  // By activity, after one for kOrigin.
  std::array<std::vector<Link>, 2> links_;
  std::array<std::vector<int>, 2> first_links_;
  std::array<double, 256> allowances_;  // Evenly spread draws, for a temperature of 1.

  Side behind_ = kEarlier;
  Side ahead_ = kLater;
  int sweep_ = 0;
  std::vector<int> order_;  // Of the last sweep.
  std::vector<int> agenda_;
  std::vector<int> keys_;
  std::vector<int> places_;
  double longest_ = 0;
  double makespan_ = 0;  // After the last sweep.
};

}  // namespace ballast
