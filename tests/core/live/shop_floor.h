#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

struct ShopFeatures {
  bool calendars = false;
  bool modes = false;
  bool changeovers = false;
  bool holds = false;
  bool max_lags = false;
  bool foreseen_links = false;  // Durations are then fixed, so that foresight is perfect.
};

// Jobs of three steps and a milestone, on three machines and a pool named "crew".
v1::Problem RandomShop(int jobs, const ShopFeatures& features, Random& random);

// A simulated shop, which records what happens in a problem's actuals.
class ShopFloor {
 public:
  // Draws how long each activity will take.
  ShopFloor(const v1::Problem& problem, Random& random);

  const v1::Problem& record() const { return record_; }
  bool is_done() const;

  void Start(const std::string& id, const std::string& mode);

  // Lets time pass until the next finish, or until `time` if that comes first. False if there is
  // neither.
  bool Advance(std::optional<double> time);

  // Whether `id` is one of those that need more of a resource than there is.
  bool IsInAnOverload(const std::string& id) const;

  // What the simulator makes of a plan, with the same durations.
  Execution Simulate(const v1::Plan& stated) const;

 private:
  int PositionOf(const std::string& id) const;
  double DurationOf(const Problem& in_modes, int activity) const;
  bool HasUnits(int activity, const Claim& claim) const;

  v1::Problem record_;
  Problem problem_;               // Started work is in its actual modes.
  std::vector<double> luck_;      // The quantile of each duration.
  std::vector<double> finishes_;  // Infinite unless the activity is running.
};

}  // namespace ballast
