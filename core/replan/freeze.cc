#include "core/replan/freeze.h"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "core/base/infinity.h"
#include "core/plan/order.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

class Freezer {
 public:
  Freezer(const Problem& problem, const History& history)
      : problem_(problem),
        history_(history),
        data_(problem.data()),
        queues_(problem.resource_count()),
        predecessors_(problem.activity_count()) {}

  Problem Freeze(std::span<const Booking> bookings) && {
    const std::vector<std::pair<int, int>> arcs = StartOrderArcs(problem_, {});
    for (const auto& [from, to] : arcs) {
      if (!history_.HasStarted(from)) predecessors_[to].push_back(from);
    }
    std::vector<Booking> frozen;
    std::ranges::copy_if(bookings, std::back_inserter(frozen), &Booking::is_frozen);
    const std::vector<int> ranks = FindComponents(problem_.activity_count(), arcs).of;
    std::ranges::sort(frozen, {}, [&](const Booking& booking) {
      return std::pair(booking.span.start, ranks[booking.activity]);
    });
    for (const Booking& booking : frozen) Pin(booking);

    // New work that can begin at once need not wait for the end of the freeze.
    const double until = frozen.empty() ? 0 : frozen.back().span.start;
    std::vector<double> ready(problem_.activity_count());
    for (int i = 0; i < problem_.activity_count(); ++i) {
      ready[i] = std::max(predecessors_[i].empty() ? history_.now : until,
                          problem_.activity(i).earliest_start.value_or(0));
    }
    for (const Booking& booking : bookings) ready[booking.activity] = booking.span.start;
    const std::vector<bool> is_awaited = WithPredecessors(frozen);
    for (int i = 0; i < problem_.activity_count(); ++i) {
      if (!is_awaited[i] && !history_.HasStarted(i)) PutBehind(i, ready[i]);
    }
    return Problem(std::move(data_));
  }

 private:
  // The last frozen user of a resource, and when it is now expected to have it.
  struct Queue {
    int last = kOrigin;
    Interval span{0, 0};
  };

  // The resources on which it has a place.
  std::vector<int> SequencesOf(const Option& option) const {
    std::vector<int> machines;
    std::vector<int> pools;
    for (const Claim& claim : option.claims)
      (problem_.capacity(claim.resource) == 1 ? machines : pools).push_back(claim.resource);
    return machines.empty() ? pools : machines;
  }

  void Pin(const Booking& booking) {
    const int i = booking.activity;
    const Option& option = problem_.model().options(i)[booking.mode];
    double start = std::max(history_.now, booking.span.start);
    for (const int r : SequencesOf(option)) {
      const Interval before = queues_[r].span;
      start = std::max(start, problem_.capacity(r) == 1 ? before.end : before.start);
    }
    const Calendar* calendar = problem_.timing().calendar(option.calendar);
    if (calendar != nullptr) start = calendar->FirstOpen(start);
    const Interval span{start, problem_.timing().After(start, option.nominal, option.calendar)};
    Keep(i, {booking.mode});
    for (const int r : SequencesOf(option)) queues_[r] = {i, span};
  }

  // A link binds in every mode. So it keeps only those whose frozen work has begun by the time that
  // it could start anyway, or else one machine that is down would hold it up on all the others.
  void PutBehind(int i, double ready) {
    const std::span<const Option> options = problem_.model().options(i);
    const auto last = [&](const Option& option, double Interval::*end) {
      double time = 0;
      for (const int r : SequencesOf(option)) time = std::max(time, queues_[r].span.*end);
      return time;
    };
    double soonest = kInfinity;
    for (const Option& option : options) soonest = std::min(soonest, last(option, &Interval::end));
    std::vector<int> modes;
    for (int mode = 0; mode < std::ssize(options); ++mode) {
      if (last(options[mode], &Interval::start) <= std::max(ready, soonest)) modes.push_back(mode);
    }
    Keep(i, modes);
  }

  // Leaves the activity these modes, and starts it after the frozen work on their resources.
  void Keep(int i, const std::vector<int>& modes) {
    std::set<int> ahead;
    for (const int mode : modes) {
      for (const int r : SequencesOf(problem_.model().options(i)[mode]))
        ahead.insert(queues_[r].last);
    }
    ahead.erase(kOrigin);
    for (const int first : ahead)
      data_.links.push_back(
          {.from = StartOf(first), .to = StartOf(i), .id = "frozen", .is_frozen = true});
    Activity& activity = data_.activities[i];
    if (activity.modes.empty()) return;
    activity.modes.clear();
    for (const int mode : modes) activity.modes.push_back(problem_.activity(i).modes[mode]);
    activity.SetMode(0);
  }

  std::vector<bool> WithPredecessors(std::span<const Booking> frozen) const {
    std::vector<bool> is_reached(problem_.activity_count());
    std::vector<int> open(frozen.size());
    std::ranges::transform(frozen, open.begin(), &Booking::activity);
    while (!open.empty()) {
      const int i = open.back();
      open.pop_back();
      if (!is_reached[i]) open.insert(open.end(), predecessors_[i].begin(), predecessors_[i].end());
      is_reached[i] = true;
    }
    return is_reached;
  }

  const Problem& problem_;
  const History& history_;
  ProblemData data_;
  std::vector<Queue> queues_;                   // By resource.
  std::vector<std::vector<int>> predecessors_;  // Those that have not started.
};

}  // namespace

Problem Frozen(const Problem& problem, const History& history, std::span<const Booking> bookings) {
  return Freezer(problem, history).Freeze(bookings);
}

Plan Thawed(const Problem& frozen, Plan plan) {
  if (plan.chooses() || std::ranges::none_of(frozen.data().links, &Link::is_frozen)) return plan;
  ProblemData data = frozen.data();
  for (const Link& link : data.links) {
    if (link.is_frozen) plan.edges.push_back({link.from.activity, link.to.activity, End::kStart});
  }
  std::erase_if(data.links, [](const Link& link) { return link.is_frozen; });
  plan.edges =
      WithoutRedundantEdges(Problem(std::move(data)).InModes(plan.modes), std::move(plan.edges));
  return plan;
}

}  // namespace ballast
