#pragma once

#include <optional>
#include <stop_token>

#include "absl/time/time.h"
#include "ballast/client.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "client/report/fact.h"

namespace ballast::cli {

// Tells what the resources' limits of a planning file cost, and what one more unit would save. It
// solves the problem again a few times, briefly, within the request's own time limit.
class LevellingCost {
 public:
  // Takes its share from the time limit of `request`, which is to be solved next and outlives it.
  LevellingCost(const Client& client, const v1::PlanningFile& file, v1::SolveRequest& request);

  // `result` is the request's, and has a plan. A request on `stop` cuts the study short.
  Fact Describe(const v1::Result& result, const std::stop_token& stop) const;

 private:
  // How much earlier `changed` would finish, or nothing if there was no time to find out. It has an
  // equal share of the time that is left for `solves_left`.
  std::optional<double> SavingOf(v1::SolveRequest changed, const v1::Result& result,
                                 int solves_left, const std::stop_token& stop) const;

  const Client& client_;
  const v1::PlanningFile& file_;
  const v1::SolveRequest& request_;
  absl::Time deadline_ = absl::InfiniteFuture();
};

}  // namespace ballast::cli
