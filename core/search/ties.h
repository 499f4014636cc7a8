#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/components.h"

namespace ballast {

// How lags and holds bind activities to one another, in any modes. Immutable.
class Ties {
 public:
  explicit Ties(const Problem& problem);

  const Components& components() const { return components_; }
  // The activities that share a component, and a link, with this one.
  std::span<const int> neighbours(int activity) const { return neighbours_[activity]; }
  // The share of activities that are on a cycle of lags or holds, or have a latest date.
  double share() const { return share_; }
  // The share that have a lag or date which can be missed.
  double missable_share() const { return missable_share_; }
  bool has_latest_dates() const { return has_latest_dates_; }

  // The activities that forward links finish before this one starts.
  std::span<const int> predecessors(int activity) const { return predecessors_[activity]; }
  // It rises along forward and foreseen links, except among activities that must start together.
  int rank(int activity) const { return ranks_[activity]; }
  bool has_tied_starts() const { return has_tied_starts_; }
  // If there are foreseen links: the pairs of activities that those join, in topological order. No
  // edge may go against these, even where the times would let it.
  std::span<const std::pair<int, int>> link_order() const { return link_order_; }

 private:
  Components components_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<std::vector<int>> predecessors_;
  std::vector<int> ranks_;
  std::vector<std::pair<int, int>> link_order_;
  double share_ = 0;
  double missable_share_ = 0;
  bool has_latest_dates_ = false;
  bool has_tied_starts_ = false;
};

}  // namespace ballast
