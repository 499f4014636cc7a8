#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/search/contention.h"
#include "core/search/ties.h"
#include "core/search/tuning.h"

namespace ballast {

// What the search knows about a problem, found once from its data, and the modes that one thread
// has it in. Copies share all but the modes.
class Traits {
 public:
  // `problem` must outlive it and its copies.
  explicit Traits(const Problem& problem, const Tuning& tuning = {});
  Traits(const Traits& other);
  Traits& operator=(const Traits&) = delete;

  const Problem& problem() const { return problem_; }
  const Tuning& tuning() const { return shared_->tuning; }
  const Contention& contention() const { return shared_->contention; }
  const Ties& ties() const { return shared_->ties; }

  // The activity has several modes.
  void SetMode(int activity, int mode) { own_problem_.value().SetMode(activity, mode); }
  void SetModes(std::span<const int> modes) {
    if (own_problem_) own_problem_->SetModes(modes);
  }

  // An activity's claims on the resources that can run short.
  std::span<const Claim> claims(int activity) const { return usage(activity).claims; }
  int capacity(int resource) const { return contention().capacity(resource); }
  bool is_unary(int resource) const { return capacity(resource) == 1; }
  std::span<const int> contenders() const { return contention().contenders(); }

  // Whether any order that follows the links is a valid plan.
  bool is_unconstrained() const { return !problem_.has_missable_lags() && ties().share() == 0; }
  // Whether most claims are on unary resources.
  bool is_shop() const { return contention().unary_share() > tuning().recipes.least_unary_in_shop; }
  // Whether covers matter.
  bool can_miss_lags() const { return problem_.has_uncertainty() && problem_.has_missable_lags(); }
  // Whether any duration is uncertain in any mode.
  bool is_uncertain() const { return problem_.model().has_uncertainty(); }

  // Typical sizes in elapsed time, in the modes that it was made or copied in. They scale every
  // step and temperature. The duration is positive.
  double typical_duration() const { return typical_duration_; }
  double typical_spread() const { return typical_spread_; }

  // Each activity's `Option::Padded`.
  std::vector<double> PaddedDurations(double padding) const;
  // The stages that know no calendars see work stretched by its share of breaks.
  double stretch(int activity) const { return usage(activity).stretch; }
  // As `StartToStartGap`.
  double StretchedGap(const Lag& lag, std::span<const double> stretched_durations) const;

 private:
  struct Shared {
    Tuning tuning;
    Contention contention;
    Ties ties;
  };

  Traits(const Problem& problem, std::shared_ptr<const Shared> shared);
  const Contention::Usage& usage(int activity) const {
    return contention().usages(activity)[problem_.mode(activity)];
  }
  void MeasureTypicalSizes();

  const std::shared_ptr<const Shared> shared_;
  std::optional<Problem> own_problem_;  // Only if there is a choice of modes.
  const Problem& problem_;
  double typical_duration_ = 1;
  double typical_spread_ = 0;
};

}  // namespace ballast
