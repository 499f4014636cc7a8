#pragma once

#include <span>
#include <vector>

#include "core/search/flow/path_network.h"
#include "core/search/traits.h"

namespace ballast {

// Tardiness as sums over paths. With Z the sum over the paths that end with an activity, and D that
// of one path as long as its due date, ln(1 + Z / D) / sharpness is a *soft tardiness*.
//
// The cost is not linear in the sums, so each activity keeps its sum ahead apart for each due date,
// in a *column*. A move at the front of a forward sweep is then still priced exactly. Where there
// are more due dates than columns, neighbours share one and are priced to first order among
// themselves. The last column is the makespan's.
class SoftTardiness {
 public:
  // The makespan counts as so many due dates of mean weight.
  SoftTardiness(const Traits& traits, double makespan_weight);

  // The cost, in time at the mean weight, from the network's sums on the earlier side.
  double Cost(const PathNetwork& network) const;

  // The same for the exact finishes.
  double Cost(std::span<const double> finishes) const;

  // Makes the network's end weights the slopes of the cost, and computes every sum on the later
  // side. `order` is topological.
  void BeginSweep(PathNetwork& network, std::span<const int> order);

  // A move is priced by counting the paths that it removes and adds: those that have the sum `head`
  // before they reach `node`. It then ends with `Keep` or `Undo`.
  void Count(double head, int node);

  // Computes the activity's sums ahead anew, after its arcs have changed.
  void Refresh(const PathNetwork& network, int activity);

  // What the paths counted add to the cost, times the sharpness.
  double Change() const;

  void Keep();
  void Undo();

 private:
  struct Due {
    int activity;
    int column;
    double time;
    double weight;
  };

  std::span<double> Ahead(int node) {
    return std::span(ahead_).subspan(node * column_count_, column_count_);
  }
  void Compute(const PathNetwork& network, int activity);

  std::vector<Due> dues_;
  std::vector<int> due_of_;  // By activity: its position in `dues_`, if it has one.
  size_t column_count_;
  std::vector<double> weights_;  // By column, as are the next two.
  std::vector<double> levels_;   // Each begins a sweep at the column's weight.
  std::vector<double> changes_;

  double makespan_end_ = 0;     // The end weight that every activity has in the last column.
  std::vector<double> ahead_;   // By node and column.
  std::vector<int> refreshed_;  // Activities, and what their sums were.
  std::vector<double> saved_;
};

}  // namespace ballast
