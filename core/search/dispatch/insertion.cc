#include "core/search/dispatch/insertion.h"

#include <algorithm>
#include <functional>
#include <span>
#include <tuple>
#include <utility>

#include "core/plan/start_rules.h"
#include "core/search/dispatch/plain_rules.h"

namespace ballast {
namespace {

using Way = Choices::Way;

// Whether time off now draws the booking out by more than its length, and another mode would be
// done sooner.
bool IsDisplaced(const Problem& problem, const Booking& booking) {
  const double start = std::max(0.0, booking.span.start);
  const auto finish = [&](const Option& option) {
    return problem.timing().After(start, option.nominal, option.calendar);
  };
  const std::span<const Option> options = problem.model().options(booking.activity);
  const Option& booked = options[booking.mode];
  const double own = finish(booked);
  return own - start > booking.span.end - booking.span.start + booked.nominal &&
         std::ranges::any_of(options, [&](const Option& other) { return finish(other) < own; });
}

std::vector<std::vector<Way>> WaysByActivity(const Plan& plan) {
  std::vector<std::vector<Way>> ways(plan.priorities.size());
  for (const Way& way : plan.choices.ways) ways[way.activity].push_back(way);
  return ways;
}

double KeyOf(std::span<const Way> ways) { return std::ranges::max(ways, {}, &Way::key).key; }

class Inserter {
 public:
  explicit Inserter(const SearchContext& context)
      : problem_(context.traits.problem()),
        typical_duration_(context.traits.typical_duration()),
        rule_(context.rule->space.PlanAt(context.rule->point)),
        all_ways_(WaysByActivity(context.rule->space.skeleton())),
        is_loose_(problem_.activity_count()),
        is_booked_(problem_.resource_count()) {
    for (int i = 0; i < problem_.activity_count(); ++i)
      is_loose_[i] = !problem_.activity(i).has_started();
    for (const Booking& booking : context.settings().bookings) {
      if (IsDisplaced(problem_, booking)) continue;
      kept_.push_back(booking);
      is_loose_[booking.activity] = false;
      for (const Claim& claim : problem_.model().options(booking.activity)[booking.mode].claims)
        is_booked_[claim.resource] = true;
    }
  }

  bool has_loose_work() const { return std::ranges::count(is_loose_, true) > 0; }

  bool has_spare_ways() const {
    return std::ranges::any_of(kept_, [&](const Booking& booking) {
      return std::ranges::any_of(all_ways_[booking.activity],
                                 [&](const Way& way) { return IsSpare(way); });
    });
  }

  // The first `held` of the bookings keep their modes. With `reopens`, the others may take any.
  Plan Into(Plan plan, bool is_urgent, size_t held, bool reopens) const {
    const std::vector<int> places = Interleave(plan.priorities, is_urgent);
    if (!plan.chooses() || !rule_.chooses()) return plan;
    std::vector<std::vector<Way>> ways = WaysByActivity(plan);
    std::vector<double> keys;  // Of the booked work, falling.
    for (const Booking& booking : kept_) keys.push_back(KeyOf(ways[booking.activity]));
    std::ranges::sort(keys, std::greater());
    for (int i = 0; i < problem_.activity_count() && !keys.empty(); ++i) {
      const double key = keys[std::min<size_t>(places[i], keys.size() - 1)];
      if (is_loose_[i]) ways[i] = AnyWay(i, is_urgent ? key + 1 : key);
    }
    for (size_t k = 0; k < kept_.size(); ++k) {
      std::vector<Way>& own = ways[kept_[k].activity];
      if (std::ranges::any_of(own, &Way::is_chosen)) continue;
      if (k < held) {
        own = {BookedWay(kept_[k], KeyOf(own))};
      } else if (reopens) {
        own = AnyWay(kept_[k].activity, KeyOf(own));
      }
    }
    SetWays(ways, plan);
    return plan;
  }

  // It has no rules if the links rule out the booked sequences. With `uses_spares`, booked work may
  // also take a spare way.
  Plan BetweenBookings(bool is_urgent, bool uses_spares) const {
    Plan plan = rule_;
    std::erase_if(plan.priorities, [&](int i) { return !problem_.activity(i).has_started(); });
    for (const Booking& booking : kept_) plan.priorities.push_back(booking.activity);
    const std::vector<int> places = Interleave(plan.priorities, is_urgent);
    plan.rules = RuleDeriver(problem_).LinkRules(Sequences());
    if (!plan.chooses()) return plan;
    std::vector<std::vector<Way>> ways = WaysByActivity(plan);
    for (int i = 0; i < problem_.activity_count(); ++i) {
      if (is_loose_[i]) ways[i] = AnyWay(i, 0.5 - places[i]);
    }
    for (int k = 0; k < std::ssize(kept_); ++k) {
      const Way booked = BookedWay(kept_[k], -k);
      std::vector<Way>& own = ways[booked.activity] = AnyWay(booked.activity, -k - 0.5);
      std::erase_if(own, [&](const Way& way) {
        return !uses_spares || way.mode == booked.mode || !IsSpare(way);
      });
      own.insert(std::ranges::lower_bound(own, booked.mode, {}, &Way::mode), booked);
    }
    SetWays(ways, plan);
    std::ranges::fill(plan.choices.notices, 0);
    return plan;
  }

 private:
  // Puts the loose work among the rest of `priorities`, first or where the rule would have it.
  // Returns, for each of that work, how many bookings are ahead of it.
  std::vector<int> Interleave(std::vector<int>& priorities, bool is_urgent) const {
    std::vector<int> places(problem_.activity_count());
    const auto number = [&](std::span<const int> ranking, bool of_loose) {
      for (int place = 0; const int i : ranking) {
        if (is_loose_[i] == of_loose) places[i] = of_loose && is_urgent ? 0 : place;
        place += is_loose_[i] || problem_.activity(i).has_started() ? 0 : 1;
      }
    };
    number(priorities, /*of_loose=*/false);
    number(rule_.priorities, /*of_loose=*/true);
    priorities = rule_.priorities;
    std::ranges::stable_sort(priorities, {}, [&](int i) {
      return std::tuple(!problem_.activity(i).has_started(), places[i], !is_loose_[i]);
    });
    return places;
  }

  // What keeps the bookings in sequence on each machine. With holds, work between them could close
  // a circle of such waits, so they wait for their booked times instead.
  std::vector<Edge> Sequences() const {
    std::vector<Edge> waits;
    std::vector<int> last(problem_.resource_count(), kOrigin);
    for (const auto& [i, mode, span, is_frozen] : kept_) {
      if (problem_.uses(kHolds)) {
        waits.push_back({kOrigin, i, End::kStart, kElapsed, std::max(0.0, span.start)});
        continue;
      }
      for (const Claim& claim : problem_.model().options(i)[mode].claims) {
        const int before = std::exchange(last[claim.resource], i);
        if (before != kOrigin && problem_.capacity(claim.resource) == 1)
          waits.push_back({before, i, End::kStart});
      }
    }
    return waits;
  }

  // Whether it uses a resource that no booking does, such as a machine that is back from repair.
  bool IsSpare(const Way& way) const {
    return std::ranges::any_of(problem_.model().options(way.activity)[way.mode].claims,
                               [&](const Claim& claim) { return !is_booked_[claim.resource]; });
  }

  // The quickest has this key.
  std::vector<Way> AnyWay(int activity, double key) const {
    std::vector<Way> ways = all_ways_[activity];
    const double shortest = std::ranges::min(ways, {}, &Way::duration).duration;
    for (Way& way : ways) way.key = key - (way.duration - shortest) / typical_duration_;
    return ways;
  }

  // If budgets or links have closed the booked mode, it is the first that is open.
  Way BookedWay(const Booking& booking, double key) const {
    const std::vector<Way>& open = all_ways_[booking.activity];
    const auto booked = std::ranges::find(open, booking.mode, &Way::mode);
    Way way = booked != open.end() ? *booked : open.front();
    way.key = key;
    return way;
  }

  static void SetWays(std::span<const std::vector<Way>> ways, Plan& plan) {
    plan.choices.ways.clear();
    for (const std::vector<Way>& own : ways)
      plan.choices.ways.insert(plan.choices.ways.end(), own.begin(), own.end());
  }

  const Problem& problem_;
  const double typical_duration_;
  const Plan rule_;
  const std::vector<std::vector<Way>> all_ways_;
  std::vector<Booking> kept_;
  std::vector<bool> is_loose_;   // It is to be fitted in.
  std::vector<bool> is_booked_;  // By resource.
};

}  // namespace

std::vector<Plan> InsertionsInto(const Plan& earlier, const SearchContext& context) {
  const Inserter inserter(context);
  const SearchSettings& settings = context.settings();
  const auto soon =
      static_cast<size_t>(context.tuning().changes.share_soon * settings.bookings.size());
  std::vector<Plan> plans;
  for (const bool is_urgent : {false, true}) {
    if (is_urgent && !inserter.has_loose_work()) break;
    plans.push_back(inserter.Into(earlier, is_urgent, 0, /*reopens=*/false));
    if (!earlier.chooses()) continue;
    plans.push_back(inserter.Into(earlier, is_urgent, 0, /*reopens=*/true));
    if (settings.prices_moves)
      plans.push_back(inserter.Into(earlier, is_urgent, soon, /*reopens=*/false));
  }
  return plans;
}

std::vector<Plan> InsertionsBetweenBookings(const SearchContext& context) {
  const Inserter inserter(context);
  std::vector<Plan> plans;
  for (const bool is_urgent : {false, true}) {
    if (inserter.has_loose_work())
      plans.push_back(inserter.BetweenBookings(is_urgent, /*uses_spares=*/false));
  }
  if (inserter.has_spare_ways())
    plans.push_back(inserter.BetweenBookings(/*is_urgent=*/false, /*uses_spares=*/true));
  std::erase_if(plans, [](const Plan& plan) { return plan.rules.empty(); });
  return plans;
}

}  // namespace ballast
