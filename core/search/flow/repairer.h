#pragma once

#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/search/traits.h"
#include "core/temporal/temporal_network.h"

namespace ballast {

// Completes a partial order by posting edges until its earliest timetable overloads nothing, and
// leaves time for every changeover. It takes the first overload, and delays the activity there that
// can best afford it. Where the lags allow no delay, it makes room by taking out an edge that
// stands in the way.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class Repairer {
 public:
  Repairer(const Traits& traits, Deadline deadline);
  Repairer(const Repairer&) = delete;
  Repairer& operator=(const Repairer&) = delete;

  // False if `edges` cannot hold with the lags.
  bool Begin(std::span<const double> durations, std::span<const Edge> edges);

  // Posts `edge` if it fits as things are.
  bool Post(const Edge& edge) { return network_.Post(edge); }

  // Posts `edge`, taking out others if it must. False if the lags alone forbid it.
  bool Force(const Edge& edge, Random& random);

  // Removes every overload. `favours` are added to the activities' tails when choosing who waits.
  // Gives up if the makespan must pass `limit`, or after a few dead ends.
  bool Resolve(std::span<const double> favours, double limit, Random& random);

  std::span<const double> starts() const { return network_.starts(); }

  // From each start to its finish, in elapsed time.
  std::span<const double> Lengths();

 private:
  struct Choice {
    double cost;
    Edge edge;
  };

  // Claims of one activity that end together.
  struct Tenure {
    int activity;
    Event release;
    std::span<const Claim> claims;
  };

  void ListTenures();
  bool has_holds() const { return traits_.problem().uses(kHolds); }
  double EndOf(const Tenure& tenure) const;

  // Each returns a resource, or kNoResource; `running_` then has the tenures at fault.
  int FindOverload(double from_time);
  int FindShortChangeover();

  void GiveBack(const Tenure& tenure);
  void SortByStart();
  void ListChoices(int resource, std::span<const double> favours, double limit);
  bool PostBestChoice();

  const Traits& traits_;
  Deadline deadline_;
  TemporalNetwork network_;
  std::vector<Edge> forced_;
  std::vector<Edge> posted_;  // By `Resolve`.
  std::vector<double> tails_;
  std::vector<double> lengths_;
  std::vector<int> modes_;  // Those of the tenures.
  std::vector<Tenure> tenures_;
  std::vector<const Tenure*> order_;  // By start.
  std::vector<const Tenure*> running_;
  std::vector<int64_t> loads_;
  std::vector<const Tenure*> last_users_;
  std::vector<const Tenure*> leaders_;
  std::vector<const Tenure*> followers_;
  std::vector<Choice> choices_;
  std::vector<Edge> removable_;
};

}  // namespace ballast
