#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// For each resource, whether the edges of `plan` have to keep it within capacity. The executor
// minds the others.
std::vector<bool> OrderedResources(const Problem& problem, const Plan& plan);

// For each resource, whether work gives its units up over a break or a pause, for other work to
// take. It does if the capacity varies, unless there are changeovers or holds.
std::vector<bool> LentResources(const Problem& problem);

// Where an execution's durations come from.
struct DurationSource {
  // That which counts if there is no scenario, or if it is fixed.
  double UsualOf(const Option& option) const {
    if (stall && option.nominal > 0) return *stall;
    return padding ? option.Padded(*padding) : option.nominal;
  }

  DurationRows rows = DurationRows::kByActivity;  // Of scenarios.
  std::optional<double> padding;
  std::optional<double> stall;  // The duration of all that takes time, whatever the problem says.

  // How far the rounding of scenarios may move a time: by this share of it, but by no more than
  // that.
  double rounding_share = 0;
  double most_rounding = 0;
};

// The resources that the executor of some kind of plan minds, and what each way to do an activity
// needs of them, in flat form. Immutable.
//
// A *stock* is a count of free units. Each resource has one for the units that are kept until their
// release. If its capacity varies, it has another for those that only work going on uses.
class Floor {
 public:
  struct Need {
    int stock;
    int units;
    bool is_held;  // Past the activity's finish.
  };

  // An activity in one of its modes.
  struct Way {
    // Its needs are those of machines, of pools, and of varying stocks, between these positions.
    int first_need;
    int first_pool;
    int first_varying;
    int end_of_needs;

    int mode;
    int family;
    int calendar;  // kElapsed if that always works.
    int row;       // Of its duration, among those of a scenario.
    OnBreak on_break;
    bool is_fixed;
    double usual;  // Its duration.
    double last_chance;

    bool can_run_short() const { return first_varying < end_of_needs; }
  };

  // What all the ways on a machine have in common, if it is *simple*: they need no other machine,
  // never lose their units for good, and have few families and one calendar.
  struct Machine {
    bool is_simple = true;
    std::optional<int> calendar;
    int first_changeover = 0;  // Of its table, or 0 for a row of zeros.
  };

  // An activity's hold on a resource, which some event ends.
  struct Hold {
    int holder;
    int resource;
  };

  // For plans with the same modes as `plan`, and the same kind of executor.
  Floor(const Problem& problem, const Plan& plan, const DurationSource& source);

  // Without choices, only the activity's present mode has one.
  const Way& way(int activity, int mode) const { return ways_[first_ways_[activity] + mode]; }

  std::span<const Need> machines(const Way& way) const {
    return Needs(way.first_need, way.first_pool);
  }
  std::span<const Need> pools(const Way& way) const {
    return Needs(way.first_pool, way.first_varying);
  }
  std::span<const Need> varying(const Way& way) const {
    return Needs(way.first_varying, way.end_of_needs);
  }
  std::span<const Need> kept(const Way& way) const {
    return Needs(way.first_need, way.first_varying);
  }
  std::span<const Need> to_start(const Way& way) const {
    return Needs(way.first_pool, way.end_of_needs);
  }

  // Whether it can pause for lack of units, in some way.
  bool can_be_paused(int activity) const { return can_be_paused_[activity]; }

  int need_count() const { return static_cast<int>(needs_.size()); }
  const Machine& machine(int resource) const { return machines_[resource]; }

  // On a simple machine that is set up for `family`: the time to change
  // over to each family, with kNoFamily before the first.
  const double* ChangeoversFrom(int resource, int family) const {
    const int first = machines_[resource].first_changeover;
    const int row = first > 0 ? first + (family + kRowsBeforeFirst) * (family_count_ + 1) : 0;
    return changeovers_.data() + row + 1;
  }

  bool needs_machines_always() const { return needs_machines_always_; }

  // Whether activities can vie for units when they start, so that priorities matter.
  bool has_pools() const { return has_pools_; }

  std::span<const Hold> holds_until(Event event) const {
    return holds_until_.empty() ? std::span<const Hold>() : holds_until_[IndexOf(event)];
  }

  // The stocks of kept units have their resources' positions, and the varying ones follow.
  int stock_count() const { return 2 * resource_count_; }
  int ResourceOf(int varying_stock) const { return varying_stock - resource_count_; }
  bool varies(int stock) const { return stock >= resource_count_; }
  bool is_machine(int stock) const { return !varies(stock) && roles_[stock] == Role::kMachine; }
  int most_needed(int stock) const { return most_needed_[stock]; }

 private:
  // What the executor does with a resource's kept units.
  enum class Role : uint8_t { kNone, kMachine, kPool };

  // `Changeovers` has families below 0: none, and one for a changeover that is part done.
  static constexpr int kRowsBeforeFirst = 2;

  std::span<const Need> Needs(int first, int end) const {
    return {needs_.data() + first, needs_.data() + end};
  }
  void AssignRoles(const Problem& problem, const Plan& plan);
  void AddWay(const Problem& problem, int activity, int mode, const DurationSource& source);
  void DescribeMachines(const Problem& problem);

  int resource_count_;
  std::vector<Role> roles_;
  std::vector<Way> ways_;
  std::vector<int> first_ways_;
  std::vector<bool> can_be_paused_;
  std::vector<Need> needs_;
  std::vector<int> most_needed_;
  std::vector<std::vector<Hold>> holds_until_;  // By event. Empty if there are none.
  std::vector<Machine> machines_;               // By resource.
  std::vector<double> changeovers_;
  int family_count_ = 0;
  bool needs_machines_always_ = true;
  bool has_pools_ = false;
};

}  // namespace ballast
