#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/plan/search.h"
#include "core/search/dispatch/policy_space.h"
#include "core/search/traits.h"

namespace ballast {

// Dispatching rules that know dates, weights, modes, changeovers and calendars, and the plans that
// lie around them. Where there are modes, changeovers or holds, they all choose live.
//
// A rule gives each way a key, in typical durations, from a few shared coordinates:
//
//   -(1 - thrift) * latest + thrift * ln(weight / work) - slowness * (duration - the shortest).
//
// So it spans least slack, apparent tardiness cost, and weighted shortest processing time. Further
// coordinates shift the keys of each order, each activity and each way, and each activity's notice.
class RuleSpace final : public PolicySpace {
 public:
  // The shared coordinates. Times are in typical durations.
  enum Shared : uint8_t {
    kThrift,     // As a logit.
    kAllowance,  // The logarithm of the time allowed for later work, as a multiple of it.
    kOwnShare,   // Of its own duration in an activity's latest time: 0 for its finish, 1 its start.
    kLaterShare,  // Of the later work of its order in `work`.
    kBulk,        // The worth of its share of the pools.
    kHunger,      // The same for the busiest pools.
    kFeed,        // And for the work that it leads to.
    kSlowness,    // As a logarithm, like the next three.
    kLeeway,      // How far a way's key may be below its activity's highest, and still be listed.
    kChangeoverCost,
    kIdleCost,
    kNotice,  // As a share of the activity's usual changeover.
    kSharedCount,
  };

  // `traits` are in modes that keep the budgets. Nothing if no resource can run short, or if a rule
  // could deadlock.
  static std::optional<RuleSpace> Of(const Traits& traits, Objective objective);

  // A point that has only these shared coordinates.
  Point PointOf(std::span<const float> shared) const;

  // One with the keys, ways and costs of `plan`, which chooses, and otherwise those of `point`.
  Point PointOf(const Plan& plan, Point point) const;

  Plan PlanAt(std::span<const float> point) const override;
  void Realise(std::span<const float> point, Plan& plan) const override {
    Build(point, has_pools_, plan);
  }

 private:
  // What rules know of an activity. Times are working time, in typical durations.
  struct Step {
    int order;  // The activities that work towards one date or end.
    float due;
    float later_work;  // On the longest path from its finish to that end.
    float shortest;
    float log_weight;
    int first_way;
    float bulk;
    float hunger;
    float feed;
    float changeover;  // The usual one before it.
    bool can_spoil;    // A maximum lag leads to it, so it takes any way that comes free.
  };

  struct Way {
    int mode;
    double duration;  // In the problem's own unit.
    float length;
    float log_length;
    float log_order_length;  // With the later work.
  };

  RuleSpace() = default;
  void ListWays(const Problem& problem);
  void FindMachines(const Problem& problem);
  void WeighDemands(const Traits& traits);
  void SetDates(const Problem& problem, Objective objective);
  void FindOrders(const Problem& problem);
  void SetScales(const Tuning::Rules::Scales& scales);

  // Without pools the priorities change nothing, and only tell people what is urgent.
  void Build(std::span<const float> point, bool with_priorities, Plan& plan) const;

  // Calls `use` with each activity and the keys of its ways.
  template <typename Use>
  void ForEachKeys(std::span<const float> point, const Use& use) const;

  int activity_count() const { return static_cast<int>(steps_.size()) - 1; }
  int first_order_shift() const { return kSharedCount; }
  int first_step_shift() const { return first_order_shift() + order_count_; }
  int first_way_shift() const { return first_step_shift() + activity_count(); }
  int first_notice_shift() const { return first_way_shift() + static_cast<int>(ways_.size()); }

  std::vector<Step> steps_;  // And one more, to end the last one's ways.
  std::vector<Way> ways_;
  std::vector<int> under_way_;
  int order_count_ = 0;
  double typical_duration_ = 1;
  bool has_pools_ = true;
  bool has_ways_without_machine_ = false;
};

}  // namespace ballast
