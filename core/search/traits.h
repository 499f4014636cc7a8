#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/model/problem.h"
#include "core/search/contention.h"
#include "core/temporal/components.h"

namespace ballast {

// What the search needs to know about a problem in one choice of modes, found once from its data.
// Immutable, and shared by all that is made for those modes.
class Traits {
 public:
  // `problem` must outlive it.
  explicit Traits(const Problem& problem);

  // Of the other's problem in these modes.
  Traits(const Traits& other, std::span<const int> modes);

  Traits(const Traits&) = delete;
  Traits& operator=(const Traits&) = delete;

  const Problem& problem() const { return problem_; }
  const Contention& contention() const { return *contention_; }

  // An activity's claims on the resources that can run short.
  std::span<const Claim> claims(int activity) const { return claims_[activity]; }

  int capacity(int resource) const { return capacities_[resource]; }
  bool is_unary(int resource) const { return capacities_[resource] == 1; }

  // The activities that claim something, or that have a choice of modes.
  std::span<const int> contenders() const { return contenders_; }

  // The activities that forward links finish before this one starts.
  std::span<const int> linked_predecessors(int activity) const { return predecessors_[activity]; }

  // If there are foreseen links: the pairs that they and the forward links join, in topological
  // order. No edge may go against these, even where the times would let it.
  std::span<const std::pair<int, int>> link_order() const { return link_order_; }

  // The activities that share a cycle of lags or holds, and a link, with this one.
  std::span<const int> tied_neighbours(int activity) const { return neighbours_[activity]; }

  const Components& components() const { return components_; }

  // The share of activities that are on a cycle of lags or holds, or have a latest date.
  double tied_share() const { return tied_share_; }

  bool has_latest_dates() const { return has_latest_dates_; }

  // Whether any order that follows the links is a valid plan.
  bool is_unconstrained() const { return !problem_.has_missable_lags() && tied_share_ == 0; }

  // Whether most claims are on unary resources.
  bool is_shop() const;

  // Whether covers matter.
  bool can_miss_lags() const { return problem_.has_uncertainty() && problem_.has_missable_lags(); }

  // Whether any duration is uncertain in any mode.
  bool is_uncertain() const { return is_uncertain_; }

  // Typical sizes in elapsed time, which scale every step and temperature. The duration is
  // positive.
  double typical_duration() const { return typical_duration_; }
  double typical_spread() const { return typical_spread_; }

  // Planning durations, lengthened by so many spreads but no further than is possible.
  std::vector<double> PaddedDurations(double padding) const;

  // The stages that know no calendars see work stretched by its share of breaks.
  double stretch(int activity) const;
  // As `StartToStartGap`.
  double StretchedGap(const Lag& lag, std::span<const double> stretched_durations) const;

 private:
  void FindContenders();
  void FindTies();
  void FindLinkOrder();
  void MeasureTypicalSizes();

  const std::optional<Problem> own_problem_;
  const Problem& problem_;
  const std::shared_ptr<const Contention> contention_;
  std::vector<std::span<const Claim>> claims_;
  std::vector<int> capacities_;
  std::vector<int> contenders_;
  std::vector<std::vector<int>> predecessors_;
  std::vector<std::pair<int, int>> link_order_;
  std::vector<std::vector<int>> neighbours_;
  Components components_;
  bool is_uncertain_ = false;
  bool has_latest_dates_ = false;
  double tied_share_ = 0;
  double typical_duration_ = 1;
  double typical_spread_ = 0;
};

using SharedTraits = std::shared_ptr<const Traits>;

// `traits` itself, if it is in these modes already.
SharedTraits InModes(const SharedTraits& traits, std::span<const int> modes);

}  // namespace ballast
