#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast {

// A condition for starting `activity`. Only kKeepsLink needs more than the past.
struct StartRule {
  enum class Kind : uint8_t { kAfterStart, kAfterFinish, kWaitForFinish, kKeepsLink };

  int activity;
  int reference;  // kOrigin only with kAfterStart.
  Kind kind;
  double delay;             // Not negative.
  int calendar = kElapsed;  // Whose working time the delay counts.
  int link = 0;             // With kKeepsLink: a foreseen link from `reference` to `activity`.

  // When the rule allows the start, given the start and finish of `reference`, and the duration of
  // `activity`.
  double AllowedAt(const Problem& problem, double start, double finish, double duration) const;

  // The event before which it cannot be met.
  Event awaited() const {
    return {reference, kind == Kind::kAfterFinish ? End::kFinish : End::kStart};
  }

  friend bool operator==(const StartRule&, const StartRule&) = default;
};

// The rule that keeps an edge, or a lag that is not missable.
StartRule RuleFor(const Edge& edge);
StartRule RuleFor(const Lag& lag);

// The least that a rule asks, as a lag.
Lag LagOf(const Problem& problem, const StartRule& rule);

// For each activity, whether a foreseen link into its finish makes its start depend on its
// duration.
std::vector<bool> PacedActivities(const Problem& problem);

// How an executor chooses modes and sequences. proto/ballast/v1/plan.proto gives the meaning.
struct Choices {
  struct Way {
    int activity;
    int mode;
    double key;
    double duration;
    bool is_chosen = false;

    friend bool operator==(const Way&, const Way&) = default;
  };

  std::vector<Way> ways;        // In order of activity, and at least one for each.
  std::vector<double> notices;  // By activity.
  double changeover_cost = 0;
  double idle_cost = 0;

  friend bool operator==(const Choices&, const Choices&) = default;
};

// A partial-order schedule and the rules to execute it. proto/ballast/v1/plan.proto lists the
// promises that it keeps.
struct Plan {
  std::vector<Edge> edges;

  // In execution order: the rules of one activity are adjacent, and come before every rule that
  // refers to that activity.
  std::vector<StartRule> rules;

  // Whether it is proven that no possible durations make the rules miss a lag.
  bool keeps_every_lag = false;

  // As `Problem::Modes()`. All the rest but `choices` is about the problem in these modes.
  std::vector<int> modes;

  // Only if it dispatches: every activity, the most urgent first. Its edges then need keep only the
  // `OrderedResources`.
  std::vector<int> priorities;

  // Only if it dispatches. It then needs no edges.
  Choices choices;

  // Only in an order, where capacities vary: who gets such units first. It may lack any activities.
  std::vector<int> turns;

  bool dispatches() const { return !priorities.empty(); }
  bool chooses() const { return !choices.ways.empty(); }

  friend bool operator==(const Plan&, const Plan&) = default;
};

// Whether the plan's times depend on more than its rules.
inline bool NeedsDispatcher(const Problem& problem, const Plan& plan) {
  return plan.dispatches() || problem.uses(kAvailability);
}

// Every activity, in the order in which an executor gives them units.
std::vector<int> RankingOf(const Problem& problem, const Plan& plan);

// What a scenario has a duration for.
enum class DurationRows : uint8_t { kByActivity, kByOption };

inline DurationRows RowsFor(const Plan& plan) {
  return plan.chooses() ? DurationRows::kByOption : DurationRows::kByActivity;
}

// When each activity starts and finishes in one execution.
struct Execution {
  double time(Event event) const {
    if (event.activity == kOrigin) return 0;
    return (event.end == End::kStart ? starts : finishes)[event.activity];
  }

  // The last finish, or 0 if there are no activities.
  double Makespan() const;

  std::vector<double> starts;
  std::vector<double> finishes;

  // Only a dispatcher tells of the rest, and of these two only if the plan chooses.
  std::vector<int> modes;  // As `Problem::Modes()`.
  std::vector<std::optional<double>> changeover_starts;

  struct Pause {
    int activity;
    Interval span;
  };
  std::vector<Pause> pauses;  // For lack of units.
  std::vector<int> overruns;  // The activities that went on without their units, in order.
};

// Starts each activity as soon as its rules, in execution order, and its calendar allow. Rules that
// look ahead to an activity's own duration see `foreseen`, if that is given.
Execution Execute(const Problem& problem, std::span<const StartRule> rules,
                  std::span<const double> durations, std::span<const double> foreseen = {});

// The weighted sum of the times by which activities pass their due dates.
double Tardiness(const Problem& problem, const Execution& execution);

// By how much the event `lag.to` comes too early; not positive if the lag is kept.
double Shortfall(const Problem& problem, const Lag& lag, const Execution& execution);

// Whether the lag is one that can be missed, and is missed by more than rounding and `allowance`.
bool IsMissed(const Problem& problem, const Lag& lag, const Execution& execution,
              double allowance = 0);

}  // namespace ballast
