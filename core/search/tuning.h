#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/base/infinity.h"

namespace ballast {

// The kinds of stage.
enum class Method : uint8_t {
  kLists,
  kSweeps,
  kSwaps,
  kJobs,
  kWindows,
  kRebuilds,
  kPlans,
  kExact,
  kRules,
  kGuards
};
inline constexpr std::array<std::string_view, 10> kMethodNames = {
    "lists", "sweeps", "swaps", "jobs", "windows", "rebuilds", "plans", "exact", "rules", "guards"};

// A trial plan is screened on so many blocks of scenarios, if its sample has as many.
inline constexpr int kScreeningBlocks = 2;

// The numbers that shape the search. None can make a plan unsound.
//
// Lengths of time are in units of the problem, so that its own unit does not matter: a *duration*
// is that of a typical contender, and a *spread* is an activity's standard deviation. A *step unit*
// is the square of the count of activities, over 30, since annealing saturates at a length that
// grows so. Chances and shares lie between 0 and 1.
struct Tuning {
  // A temperature that falls geometrically, in durations.
  struct Cooling {
    // `progress` goes from 0 to 1.
    double At(double progress) const { return first * std::pow(last / first, progress); }
    // The same, but begun only part of the way up: a `heat` of 1 begins at the top.
    Cooling From(double heat) const { return {At(1 - heat), last}; }

    double first;
    double last;
  };

  // What a stage would like, and may have.
  struct Allowance {
    double steps;     // In step units.
    double share;     // Of the time and steps that the round has left.
    double heat = 1;  // In (0, 1]: how far up its temperatures it begins.
  };

  // How a `PolicyLearner` moves. Shakes are in the scales of its space, and strides in shakes.
  struct Descent {
    Cooling shake;
    double stride;     // At first, for a usual difference in cost and a usual count of steps.
    double haste = 0;  // The power of the count of steps by which strides shrink.
    bool runs_in_lanes =
        false;  // Where that is quicker, although each plan then takes more scenarios.
    double promising_ratio =
        1.003;  // It gives up if it then costs more than this against the order.
  };

  std::optional<Method> skipped;  // For an ablation.

  struct Rounds {
    double exploring_share = 0.85;  // Of the search.
    double tie_share = 0.1;         // Of the search, where the other objective can break ties.
    double growth = 1.05;           // Of each round's steps over the last one's.
    double padding_share = 0.2;     // Of a round's time, to pad its blocks.

    // In spreads. A little ranks orders as the quantile does; more leaves room for maximum lags.
    double free_padding = 0.5;
    double least_padding = 0.5;
    double most_padding = 2.5;

    double first_padding = 2;          // If lags are at risk.
    double size_for_one_spread = 100;  // Activities, for the padding of the first round.
    double fresh_modes_chance = 0.5;
    double mean_mode_noise = 2;  // In durations.

    // A search with no limit goes in cycles of at most this long, until one gains next to nothing.
    double least_cycle_seconds = 1;
    double cycle_seconds_per_activity = 0.005;
    int idle_rounds_to_stall = 8;
    double least_steps_to_stall = 2000;  // A tiny problem's cycle is too short to tell.
    double notable_ratio = 0.999;        // Of the objective.
    double notable_misses = 0.1;
  } rounds;

  struct Recipes {
    double small_problem = 30;         // Activities.
    double most_tied_if_loose = 0.3;   // Sweeps serve only if their results seldom need repair.
    double least_unary_in_shop = 0.7;  // On unary resources, sweeps do far better than lists.
    int least_to_swap = 400;           // Activities.

    Allowance first_lists = {0.1, 0.05};  // Where another stage does their work better.
    Allowance tied_lists = {8, 0.15};
    Allowance lists = {20, 0.25};
    Allowance lists_if_certain = {100, 0.9};
    Allowance lists_with_choices = {400, 0.9};

    Allowance sweeps = {40, 0.97, 0.25};
    double sweep_steps_for_tardiness = 15;
    double share_if_rough = 0.5;  // Where sweeps do not see all that counts.
    Allowance jobs = {100, 0.95};
    double jobs_share_if_rough = 0.2;
    Allowance windows = {8, 0.55};
    Allowance rebuilds = {25, 0.4};
    int most_to_rebuild = 150;  // Activities. With more, the time is better spent on plans.

    Allowance plans = {2, 1, 0.2};
    Allowance plans_if_rough = {30, 1, 0.7};
    Allowance tied_plans = {50, 1};  // On a small problem. Its steps and heat fall with the size.
    double least_plan_steps = 150;
    double share_before_exact = 0.7;
    double exact_decisions = 4500;

    Allowance refining_sweeps = {40, 0.5, 0.3};
    Allowance refining_plans = {30, 1, 0.5};
    double refining_heat_if_free = 0.2;

    Allowance tie_sweeps = {10, 0.5, 0.3};
    Allowance tie_plans = {10, 1, 0.5};
    double least_tie_steps = 300;
  } recipes;

  struct Modes {
    int budget_tries_per_activity = 400;  // For modes that are chosen anew.
    int budget_tries_after_change = 12;
    double budget_temperature = 0.002;  // As a share of a budget, once cold tries have failed.
  } modes;

  struct Lists {
    Cooling cooling = {0.1, 0.03};
    int most_shifts = 6;
    double mean_shift = 3;  // In durations.
    double mode_chance = 0.6;
    double lateness_weight = 10;  // Of time past a latest date, against the makespan.
  } lists;

  struct Sweeps {
    Cooling cooling = {0.3, 0.04};
    // An exact makespan is a needle, found by wandering and not by settling.
    Cooling cooling_if_certain = {0.3, 0.1};
    // Changes of mode open so many moves that less heat stirs as much.
    Cooling cooling_with_choices = {0.14, 0.035};
    // A move that helps one order hurts another, so the ridges are higher.
    Cooling cooling_for_tardiness = {1.3, 0.2};

    double padding = 0.6;  // In spreads.
    double padding_for_tardiness = 0.1;

    // Paths count as alike if they differ by less than about a spread. With little or no
    // uncertainty they must still blur a little, and by more in some rounds than in others.
    double sharpness_in_spread = 1.2;
    double least_sharpness_in_duration = 8;
    double most_sharpness_in_duration = 20;

    // An edge with a smaller share of the path sum is only now and then tried for rewiring.
    double notable_edge_share = 1e-3;
    double minor_rewiring_chance = 0.2;
    double mode_chance = 0.3;

    // A move may put at stake this many times its own share of the path sum: otherwise heat would
    // use up all the slack in the plan.
    double edge_sums_at_stake = 4;

    // What the makespan counts for beside tardiness, in mean weights of due dates.
    double makespan_weight = 0.02;
    double makespan_weight_in_ties = 0.3;
    double makespan_weight_if_first = 5;  // In the sum of those weights.
  } sweeps;

  struct Swaps {
    Cooling cooling = {0.4, 0.05};
    double chill = 0.05;  // The share of a pair's slack that is taken off what heat allows it.
  } swaps;

  struct Jobs {
    Cooling cooling = {0.7, 0.2};
    int focus = 400;               // Activities.
    double steps_in_focus = 0.01;  // For each activity of the problem.
    int most_jobs = 4;             // In one step.
    int most_visits = 2000;        // To units and modes, to insert one job.
  } jobs;

  struct Windows {
    Cooling cooling = {0.1, 0.02};
    int least_size = 20;  // Activities.
    int most_size = 60;
    double most_noise = 2.5;  // In durations.
    double margin = 2;        // In durations: how far past the window its activities may move.

    int first_whole_steps = 8;
    double whole_share = 0.3;  // The work on whole timetables, against that on windows.
  } windows;

  struct Rebuilds {
    Cooling cooling = {0.3, 0.03};
  } rebuilds;

  struct Plans {
    Cooling cooling = {0.3, 0.01};
    Cooling cooling_with_holds = {1, 0.01};
    double most_sweep_temperature = 0.02;  // In durations.

    // Of the kinds of step.
    double cover_chance = 0.1;
    double mode_chance = 0.25;
    double further_mode_chance = 0.3;
    double sweep_chance = 0.8;
    double missed_lag_chance = 0.1;
    double missed_lag_chance_above_target = 0.6;

    // Of the kinds of change to covers.
    double all_covers_chance = 0.15;
    double awaited_cover_chance = 0.6;
    double full_cover_chance = 0.05;
    double full_cover_chance_if_needed = 0.5;

    // In spreads.
    double most_padding = 3.5;
    double most_cover = 4;
    double most_jitter = 1;
    double screening_error = 0.15;

    // The share of the gap between the nominal and robust makespans that a trial might close.
    double most_hope = 0.5;

    // Above the lag-risk target, as shares of the objective.
    double penalty_step = 0.04;
    double penalty_slope = 1;

    // The lag risk that a cover of no width counts for, where only full ones meet the target.
    double risk_of_no_cover = 0.1;

    // While ties are broken, what a loss in the objective counts for against a gain in the other.
    double loss_weight_in_ties = 20;
  } plans;

  struct Neighbourhoods {
    double mean_freed = 5;  // Activities.
    double critical_pivot_chance = 0.7;
    double reversal_chance = 0.35;
    double tied_group_chance = 0.4;
    double whole_job_chance = 0.7;  // Where holds tie a job's steps together.
    double fresh_chaining_chance = 0.1;
    double mean_common_favour = 2;  // In durations.
    double mean_own_favour = 1;
  } neighbourhoods;

  struct Repairs {
    int most_removals = 6;  // To force one edge.
    int most_dead_ends = 3;
    int most_dead_ends_with_holds = 10;
  } repairs;

  // The costs of taking units from a holder, against a haste of 0 to 1.
  struct Chaining {
    double noise = 0.3;
    double broken_promise = 1;
    double busy = 10;
  } chaining;

  struct Covers {
    // In spreads. The first is wide enough to keep most lags, at little cost in time.
    std::array<double, 3> widths = {2, 3.5, kInfinity};
    double nearly_full = 6;

    int most_halvings = 3;
    double notable_ratio = 0.996;  // Of the objective, under covers that are too narrow.
  } covers;

  struct Scoring {
    // In blocks of scenarios, at a risk of 0.1; and the most durations that each sample may hold.
    int steering_blocks = 16;
    int deciding_blocks = 192;
    double most_steering_draws = 1e6;
    double most_deciding_draws = 4e6;
    double share_to_dispatch_a_sample = 0.015;  // Of the time limit, by events.
    double share_of_draws_to_dispatch = 0.25;   // Each costs a dispatcher far more.

    double aim_below_target = 4;  // In standard errors of the lag risk.
    double least_aim = 0.25;      // As a share of the target, however small the sample.

    // As shares of the objective. The first two only break ties.
    double lag_risk_surcharge = 0.0005;  // For using up the whole target.
    double tie_surcharge = 0.001;        // The most for the other objective.
    double tie_surcharge_if_certain = 1e-7;

    // The best plan's estimate was probably lucky, so now and then a near miss is decided too.
    int estimates_between_near_misses = 30;
    double near_miss_in_spreads = 0.1;
    double near_miss_in_misses = 0.01;
  } scoring;

  struct Dispatch {
    // Of the search, less that of activities in blocks. The wider durations vary, the less an order
    // tells, so it rises with a spread over a duration.
    double least_share = 0.3;
    double share_for_each_spread = 0.8;
    double most_share = 0.8;

    double most_tied = 0.5;          // With more in blocks, an order is all that is left.
    double steps_per_activity = 40;  // For a search with no limit.

    double screening_share = 0.1;   // Of the stage, to choose where it starts.
    double offering_share = 0.05;   // Of the stage, to score its plans.
    double assessing_share = 0.15;  // Of the stage, beyond what the solver leaves.
    int meetings = 48;
    int meetings_to_show_promise = 12;
    int scenarios_by_events = 1;  // For each plan of a step, where they do not run in lanes.
    double most_push = 2;         // In usual differences.
    double usual_steps = 10'000;
    double fewest_steps = 100;

    // Keys are in durations, and a guard's coordinate is on the same scale.
    Descent descent = {.shake = {1.6, 0.8}, .stride = 0.035, .runs_in_lanes = true};
    // In a shop or under lags, it stays close to its order.
    Descent descent_beside_order = {.shake = {1, 0.5}, .stride = 0.04, .runs_in_lanes = true};
    double switch_strides = 2;  // Against those of keys.
    double firm_guard = 0.7;    // Where a guard starts, on either side of 0.
    double firmest_guard = 2;   // In shakes.
    double key_gap = 1e-3;      // Between keys that would be equal.
    int memory = 200;           // The steps that a running mean covers.

    // A scenario's weight grows by this exponent for each standard deviation of its makespan
    // towards the quantile, up to so many deviations.
    double tilt = 0.3;
    double most_tilted = 1.5;
    double miss_price_rate = 0.02;  // The rise in a step, for each unit of lag risk over the aim.
  } dispatch;

  struct Rules {
    // To find the best plain rule: a share of the search, but at least a moment.
    double share = 0.15;
    double least_seconds = 0.01;
    double seconds_to_try = 0.002;  // Each rule.
    double seconds_to_measure = 0.02;
    int most_to_measure = 1024;  // Scenarios.

    // From so many activities on, the search goes on from the rule if that is ahead at first.
    int least_to_lead = 150;
    int least_to_lead_for_makespan = 250;
    int least_to_lead_an_order = 500;  // Also for the makespan.
    int least_in_large_project = 2000;
    double share_beside_order = 0.25;  // Of the search for its order.
    double share_for_order = 0.6;      // Of that search, before it refines the order.

    double padding = 0.3;                // In spreads, of a timetable that is to become an order.
    int scenarios_to_pace = 64;          // To test a count of cards.
    double share_for_rival_order = 0.1;  // Of a search that the rule does not lead.

    // Of the coordinates of a `RuleSpace`.
    struct Scales {
      double shared;
      double demands;
      double order;
      double step;
      double way;
      double notice;
      double most_in_full;  // Activities. With more, the last four shrink in proportion.
    };
    Scales for_tardiness = {0.25, 0, 0.9, 0.3, 0.1, 0.1, kInfinity};
    Scales for_makespan = {0.1, 2, 0.5, 0.7, 0.15, 0.3, 1000};
    double first_notice = 0.5;  // As a share of the usual changeover.
    Descent descent_for_tardiness = {
        .shake = {1, 0.7}, .stride = 0.07, .haste = 0.3, .promising_ratio = 1.01};
    Descent descent_for_makespan = {
        .shake = {1, 0.7}, .stride = 0.04, .haste = 0.3, .promising_ratio = 1.01};
    Descent descent_by_heart = {.shake = {1, 0.2}, .stride = 0.07, .haste = 0.3};
  } rules;

  // The shares of the objective that a re-plan has to gain by moving work.
  struct Changes {
    double all_for_makespan = 0.02;  // To move all of it.
    double all_for_tardiness = 0.5;
    // The first of the bookings, whose people and materials are on their way.
    double share_soon = 0.15;
    double weight_if_soon = 6;
    // In a smaller problem one move costs no more than in one of this size.
    double least_weight = 100;
    double most_for_ties = 0.0015;  // With or without bookings.
    double changes_at_half = 8;
  } changes;
};

}  // namespace ballast
