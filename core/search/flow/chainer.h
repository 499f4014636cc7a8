#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/search/flow/flow.h"
#include "core/search/traits.h"

namespace ballast {

// Turns a timetable into a flow, by giving each activity in turn units that are free at its start.
// It takes them first from activities that already precede it, which costs no new edge, and then
// from those that have been idle longest.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class Chainer {
 public:
  explicit Chainer(const Traits& traits);

  // What the new flow should stay close to, so that a small change of timetable makes a small
  // change of flow.
  struct Hints {
    std::span<const Handover> earlier;  // Repeated where they still fit.
    std::span<const Edge> edges;        // There in any case, so that they cost nothing.

    // Serves whole components one after another, even if that means waiting for units. No cycle of
    // lags then passes through two of them, so there is room for any covers. It can miss dates.
    bool by_component = false;
  };

  // The timetable keeps every capacity. `lengths` are in elapsed time.
  void Chain(std::span<const double> starts, std::span<const double> lengths, const Hints& hints,
             Random& random, Flow& flow);

 private:
  // Ancestors are tracked among this many of the latest activities, which keeps the cost linear.
  // One that lies further back has long been idle, and an edge from it is harmless.
  static constexpr int kMemory = 128;

  struct Holder {
    int activity;
    int units;
    int promised;  // Of those, how many the earlier flow gives to activities still to come.
    double free_at;
  };

  void SortByStart(std::span<const double> starts);
  void SortByComponent(std::span<const double> starts);
  void TakeHints(const Hints& hints);
  void Serve(int activity, double start, Random& random, Flow& flow);
  void RepeatEarlier(const Handover& handover, double start, Flow& flow);
  Holder& ChooseHolder(int activity, int resource, double start, Random& random);
  void Take(Holder& holder, const Handover& handover, Flow& flow);
  void AddAncestor(int activity, int ancestor);
  bool AreTied(int first, int second) const;
  bool Precedes(int ancestor, int activity) const;

  const Traits& traits_;
  std::vector<std::vector<Holder>> holders_;  // By resource.
  std::vector<int> missing_;                  // By resource, for the activity being served.
  bool by_component_ = false;
  std::vector<int> order_;
  std::vector<double> keys_;
  std::vector<int> positions_;
  std::vector<std::bitset<kMemory>> ancestors_;  // Bit k is the activity k places earlier.
  std::vector<std::span<const Handover>> earlier_into_;
  std::vector<std::vector<int>> ordered_before_;
  std::vector<std::vector<int>> promised_;  // By activity and claim.
};

}  // namespace ballast
