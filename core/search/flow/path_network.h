#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/search/flow/flow.h"
#include "core/search/traits.h"

namespace ballast {

// A flow and the links that are always kept as one editable graph, weighted so that the product
// along a path is e^(sharpness * its length).
//
// The sum Z of that over all paths gives ln Z / sharpness, a *soft makespan*. It counts every path
// that is nearly critical, as the quantile of an uncertain makespan does, and it is far cheaper
// than simulation. Each activity keeps its share of the sum on either side: over the paths that end
// with it, and over those that begin with it.
//
// It knows changeovers, but takes every claim to end with its activity.
class PathNetwork {
 public:
  // The side of an activity: towards the start of the project or towards its end.
  enum Side : uint8_t { kEarlier, kLater };
  static constexpr Side Opposite(Side side) { return side == kEarlier ? kLater : kEarlier; }

  struct LinkArc {
    int other;
    double gap;  // From the earlier finish to the later start.
    double weight;
  };

  struct FlowArc {
    int other;
    int resource;
    int units;
    // What the ordering adds to the links. Of the arcs between two nodes, only the first has any.
    float weight;
  };

  // Nodes are the activities, then for each resource one that has all its units at the start and
  // one that gets them back at the end. The sums of those are 0.
  explicit PathNetwork(const Traits& traits);

  // Leaves the sums to be computed. They overflow unless sharpness times the makespan is at most
  // kMostSharpness.
  void Load(const Flow& flow, std::span<const double> durations, double sharpness);
  static constexpr double kMostSharpness = 900;

  // `order` has every activity, after all that precede it.
  void Save(std::span<const int> order, Flow& flow) const;

  int activity_count() const { return activity_count_; }
  int node_count() const { return static_cast<int>(sums_[kEarlier].size()); }
  int Terminal(int resource, Side side) const { return activity_count_ + 2 * resource + side; }

  std::span<const LinkArc> links(Side side, int activity) const { return links_[side][activity]; }
  std::span<const FlowArc> flows(Side side, int node) const { return flows_[side][node]; }
  double release(int activity) const { return releases_[activity]; }
  double duration(int activity) const { return durations_[activity]; }
  double weight(int activity) const { return weights_[activity]; }
  double sharpness() const { return sharpness_; }
  std::span<const Claim> claims(int activity) const { return claims_[activity]; }

  // Changes an activity that has no flow arcs. Links that reach past its ends keep their gaps.
  void SetMode(int activity, std::span<const Claim> claims, double duration);

  // The longest changeover between two activities, on the resources that both claim.
  double Changeover(int earlier, int later) const;

  // Over the paths on that side that end with the node. Its users keep it up to date.
  double& sum(Side side, int node) { return sums_[side][node]; }
  double sum(Side side, int node) const { return sums_[side][node]; }

  // Of the path that has nothing further on that side of the activity.
  double end_weight(Side side, int activity) const { return end_weights_[side][activity]; }

  void set_end_weight(Side side, int activity, double weight) {
    end_weights_[side][activity] = weight;
  }

  // The sum on the earlier side that one path of this length gives, within the range of the sums.
  double SumOfPath(double length) const;

  // Of all activities' sums on one side.
  double SumOfAll(Side side) const;

  // Over the paths on that side that lead up to the activity.
  double ArcSum(Side side, int activity) const {
    double total = end_weights_[side][activity];
    for (const LinkArc& arc : links_[side][activity]) total += arc.weight * sums_[side][arc.other];
    for (const FlowArc& arc : flows_[side][activity]) total += arc.weight * sums_[side][arc.other];
    return total;
  }

  // Changes the units that pass between `node` and `other`, which lies on that side of it. Returns
  // the change in the weight that joins them.
  double Transfer(Side side, int node, int other, int resource, int units);

  double SoftMakespan(double path_sum) const;

 private:
  double Factor(double time) const;
  float OrderingWeight(Side side, int node, int other) const;
  double Edit(Side side, int node, int other, int resource, int units);

  template <typename T>
  using BySide = std::array<std::vector<T>, 2>;

  const Traits* traits_;
  int activity_count_;
  double sharpness_ = 0;
  std::vector<double> releases_;
  std::vector<double> durations_;
  std::vector<double> weights_;
  std::vector<std::span<const Claim>> claims_;
  bool has_changeovers_;
  BySide<double> end_weights_;
  BySide<double> sums_;
  BySide<std::vector<LinkArc>> links_;
  BySide<std::vector<FlowArc>> flows_;  // Arcs to the same node are adjacent.
};

}  // namespace ballast
