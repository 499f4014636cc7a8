#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// Who can run short of what, in any choice of modes. The other claims need no order. Immutable.
class Contention {
 public:
  // What an activity uses in one of its modes.
  struct Usage {
    // The time from start to finish if it is padded by so many spreads, on average over breaks.
    double Length(double padding) const { return stretch * option->Padded(padding); }

    const Option* option;
    std::vector<Claim> claims;
    std::vector<Demand> spending;  // Of consumable resources.
    double stretch;                // See `StretchOf`.
  };

  explicit Contention(const Problem& problem);

  // A unary resource has room for one activity at a time. It counts as a single unit, whatever the
  // problem's figures.
  int capacity(int resource) const { return capacities_[resource]; }

  // One for each of `Model::options`.
  std::span<const Usage> usages(int activity) const { return usages_[activity]; }
  // The activities that claim something, or that have a choice of modes.
  std::span<const int> contenders() const { return contenders_; }

  // The activities that have several modes.
  std::span<const int> choosers() const { return choosers_; }

  bool has_claims() const { return has_claims_; }

  // The share of claims that are on unary resources: 1 in a job shop.
  double unary_share() const { return unary_share_; }

 private:
  void KeepContestedClaims(const Problem& problem);

  std::vector<int> capacities_;
  std::vector<std::vector<Usage>> usages_;
  std::vector<int> contenders_;
  std::vector<int> choosers_;
  bool has_claims_ = false;
  double unary_share_ = 0;
};

// The elapsed time for each unit of a calendar's working time, in an ordinary week.
double StretchOf(const Problem& problem, int calendar);

}  // namespace ballast
