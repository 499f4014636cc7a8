#include "core/replan/replan.h"

#include <algorithm>
#include <utility>

#include "core/replan/luck.h"
#include "core/replan/origin.h"
#include "core/replan/situation.h"
#include "core/replan/translation.h"
#include "core/replan/waivers.h"
#include "core/risk/statistics/confidence.h"

namespace ballast {
namespace {

// The most of the time limit that may go to choosing which lags to give up, before the search.
constexpr double kWaiverShare = 0.3;

// With lags in doubt, each step may take this share of the time that is left: a search that another
// follows, the last search, a certificate that a search follows, and the check of a plan.
constexpr double kFirstSearchShare = 0.4;
constexpr double kLastSearchShare = 0.8;
constexpr double kCertificateShare = 0.2;
constexpr double kCheckShare = 0.5;

// How far an evaluation searches for a proof that no plan keeps every lag.
constexpr int64_t kIterationsForProof = 200;

// Without this, the starts of running work would count as lags that might be missed.
SolverSettings ForResidual(SolverSettings settings, const Translation& translation) {
  if (!translation.residual.HasLagsAtRisk()) settings.search.lag_risk = 1;
  return translation.ToResidual(std::move(settings));
}

// Says whether a miss is proven impossible, where the solver cannot know.
void CorrectLagRisk(const Residual& residual, Assessment& assessment) {
  Assessment::LagRisk& risk = assessment.lag_risk;
  if (risk.estimate > 0 || assessment.scenario_count == 0) return;
  const auto is_from_draws = [](const Activity& activity) { return activity.ranks != nullptr; };
  if (!residual.HasLagsAtRisk()) {
    risk.upper = 0;
  } else if (std::ranges::any_of(residual.problem.data().activities, is_from_draws)) {
    // Such a duration can be longer than the longest draw.
    risk.upper = UpperProbability(0, assessment.scenario_count);
  }
}

// The work that is left in a situation, which outlives it, without the lags `left_out`.
struct Rest {
  Rest(const Situation& whole, std::vector<bool> lags)
      : left_out(std::move(lags)),
        residual(ResidualOf(whole.problem, whole.history, left_out)),
        translation{whole.problem, whole.history, residual} {}
  Rest(const Rest&) = delete;
  Rest& operator=(const Rest&) = delete;

  const std::vector<bool> left_out;
  const Residual residual;
  const Translation translation;
};

// A solution for the whole problem, and the lags that its figures leave out.
struct Answer {
  bool has_plan() const { return solution.outcome == Solution::Outcome::kPlanFound; }

  double Misses() const {
    return static_cast<double>(std::ranges::count(left_out, true)) +
           solution.assessment.lag_risk.expected_misses;
  }

  Solution solution;
  std::vector<bool> left_out;
};

Answer ForWhole(Solution solution, const Rest& rest) {
  CorrectLagRisk(rest.residual, solution.assessment);
  return {rest.translation.ToWhole(std::move(solution)), rest.left_out};
}

Solution WithWarnings(Answer answer, const Situation& situation) {
  Warnings& warnings = answer.solution.assessment.warnings;
  Append(DescribeGivenUp(situation.problem, situation.history, answer.left_out), warnings);
  Append(DescribeOverloads(situation.problem, situation.history), warnings);
  Append(situation.warnings, warnings);
  return std::move(answer.solution);
}

// Whether the rules, if there are any, let nothing start before `time`.
bool StartsFrom(const Problem& problem, std::span<const StartRule> rules, double time) {
  std::vector<bool> waits(problem.activity_count(), rules.empty());
  for (const StartRule& rule : rules) {
    if (rule.reference == kOrigin ? rule.AllowedAt(problem, 0, 0, 0) >= time - problem.tolerance()
                                  : rule.kind != StartRule::Kind::kKeepsLink) {
      waits[rule.activity] = true;
    }
  }
  return std::ranges::count(waits, false) == 0;
}

Solution SolveAndFeed(const Problem& problem, const SolverSettings& settings,
                      const Deadline& deadline, const SolverObserver& observer,
                      PlanListener on_plan) {
  PlanFeed feed(problem, std::move(on_plan), Now());
  return Solve(problem, settings, deadline, [&](Phase phase, const SearchProgress& progress) {
    if (observer) observer(phase, progress);
    if (phase == Phase::kImproving) feed.Observe(Now(), progress.improved_plan);
  });
}

SolverObserver Translated(const SolverObserver& observer, const Translation& translation) {
  if (!observer) return {};
  return [&](Phase phase, const SearchProgress& progress) {
    observer(phase, translation.ToWhole(progress));
  };
}

PlanListener Translated(const PlanListener& on_plan, const Translation& translation) {
  if (!on_plan) return {};
  return [&](const Plan& plan) { on_plan(translation.ToWhole(plan)); };
}

Answer ForecastOf(const Rest& rest, const Plan& plan, const SolverSettings& settings,
                  const Deadline& deadline) {
  return ForWhole(Forecast(rest.residual.problem, rest.translation.ToResidual(plan),
                           ForResidual(settings, rest.translation), deadline),
                  rest);
}

// Puts the lags that are waived, but not given up, back into the figures of `answer`.
Answer WithLagsInDoubt(Answer answer, const Situation& situation, const Waivers& waivers,
                       const SolverSettings& settings, const Deadline& deadline) {
  if (waivers.InDoubt().empty()) return answer;
  if (!answer.has_plan()) {
    for (const int k : waivers.InDoubt()) answer.left_out[k] = false;
    return answer;
  }
  std::vector<bool> given_up = waivers.GivenUpBy(answer.solution.plan, deadline);
  if (given_up == answer.left_out) return answer;
  return ForecastOf(Rest(situation, std::move(given_up)), answer.solution.plan, settings, deadline);
}

// Tries again after each fault for which the past is to blame.
Answer EvaluationOf(const Situation& situation, const Plan& plan, const SolverSettings& settings,
                    const Deadline& deadline) {
  Waivers waivers(situation.problem, situation.history);
  while (true) {
    const Rest rest(situation, waivers.waived());
    const Residual& residual = rest.residual;
    const Deadline own = waivers.InDoubt().empty() ? deadline : deadline.Share(kCheckShare);
    SolverSettings for_rest = ForResidual(settings, rest.translation);
    Solution solution =
        Evaluate(residual.problem, rest.translation.ToResidual(plan), for_rest, own);
    if (solution.outcome == Solution::Outcome::kPlanRejected && waivers.CanWaiveMore(residual)) {
      if (waivers.WaiveMissedBy(plan, residual, deadline)) continue;
      for_rest.search.iterations = kIterationsForProof;
      const Solution proof = Solve(residual.problem, for_rest, own);
      if (proof.outcome == Solution::Outcome::kInfeasible &&
          waivers.WaiveOneOf(proof.conflict, residual, deadline)) {
        continue;
      }
    }
    return WithLagsInDoubt(ForWhole(std::move(solution), rest), situation, waivers, settings,
                           deadline);
  }
}

// A search must keep every lag at the durations that it plans with. So where lags are in doubt, one
// search leaves them out, and another plans on the luck that they need. The plan that misses fewer
// at the true durations wins, so that a forlorn date costs no other.
class Replanner {
 public:
  Replanner(const Situation& situation, const SolverSettings& settings,
            const SolverObserver& observer, const PlanListener& on_plan)
      : situation_(situation), settings_(settings), observer_(observer), on_plan_(on_plan) {}

  Answer Run(const Deadline& deadline) && {
    Waivers waivers = WaiversOf(situation_, deadline.Share(kWaiverShare));
    const std::vector<bool> at_first = waivers.waived();
    const bool has_room = LeavesRoomForLuck(situation_.problem, situation_.history);
    double luck = has_room ? LuckNeeded(waivers, deadline.Share(kWaiverShare)) : 0;

    const double share = luck > 0 ? kFirstSearchShare : kLastSearchShare;
    Answer best = Search(situation_, waivers, on_plan_,
                         waivers.InDoubt().empty() ? deadline : deadline.Share(share));
    if (has_room && waivers.waived() != at_first) luck = 1;
    best = WithLagsInDoubt(std::move(best), situation_, waivers, settings_,
                           luck > 0 ? deadline.Share(kCertificateShare) : deadline);
    if (luck > 0 && best.has_plan()) {
      const std::vector<int> lags = waivers.InDoubt();
      if (!TryLuck(luck, lags, deadline, best) && luck < 1) TryLuck(1, lags, deadline, best);
    }
    best.solution.stop_reason = stop_reason_;
    best.solution.iterations = iterations_;
    return best;
  }

 private:
  static Waivers WaiversOf(const Situation& situation, const Deadline& deadline) {
    Waivers waivers(situation.problem, situation.history);
    waivers.WaiveWhatResourcesPrevent(deadline);
    return waivers;
  }

  // The least share of luck that leaves the fewest lags waived.
  double LuckNeeded(const Waivers& waivers, const Deadline& deadline) const {
    const std::vector<int> lags = waivers.InDoubt();
    auto fewest = std::ranges::count(waivers.waived(), true);
    const auto lost = fewest - std::ssize(lags);
    double needed = 0;
    for (const double share : {0.125, 0.25, 0.5, 0.75, 1.0}) {
      if (fewest <= lost) break;
      const Situation lucky = WithLuck(situation_.problem, situation_.history, share, lags);
      const auto count = std::ranges::count(WaiversOf(lucky, deadline).waived(), true);
      if (count < fewest) needed = share;
      fewest = std::min(fewest, count);
    }
    return needed;
  }

  // Replaces `best` if it finds a better plan. Returns whether `best` now misses fewer lags.
  bool TryLuck(double share, std::span<const int> lags, const Deadline& deadline, Answer& best) {
    if (deadline.Expired()) return false;
    const Situation lucky = WithLuck(situation_.problem, situation_.history, share, lags);
    Waivers waivers = WaiversOf(lucky, deadline.Share(kWaiverShare));
    const std::optional<StopReason> earlier_reason = stop_reason_;
    const Answer found = Search(lucky, waivers, {}, deadline.Share(kLastSearchShare));
    if (!found.has_plan()) {
      if (!deadline.Cancelled()) stop_reason_ = earlier_reason;
      return false;
    }
    Answer rival = EvaluationOf(situation_, found.solution.plan, settings_, deadline);
    if (!rival.has_plan()) return false;
    const double gain = best.Misses() - rival.Misses();
    if (gain > kEqualMisses || (gain > -kEqualMisses && CostOf(rival) <= CostOf(best))) {
      best = std::move(rival);
      if (on_plan_) on_plan_(best.solution.plan);
    }
    return gain > kEqualMisses;
  }

  double CostOf(const Answer& answer) const {
    const Assessment& assessment = answer.solution.assessment;
    return settings_.search.objective == Objective::kMakespan
               ? assessment.robust_makespan
               : assessment.expected_tardiness.value_or(0);
  }

  // Tries again after each conflict for which the past is to blame.
  Answer Search(const Situation& situation, Waivers& waivers, const PlanListener& on_plan,
                const Deadline& deadline) {
    while (true) {
      const Rest rest(situation, waivers.waived());
      const Translation& translation = rest.translation;
      Solution solution =
          SolveAndFeed(rest.residual.problem, ForResidual(settings_, translation), deadline,
                       Translated(observer_, translation), Translated(on_plan, translation));
      iterations_ += solution.iterations;
      if (solution.outcome == Solution::Outcome::kInfeasible &&
          waivers.WaiveOneOf(solution.conflict, rest.residual, deadline)) {
        if (!deadline.Expired()) continue;
        solution = {.stop_reason = StopReasonOf(deadline)};
      }
      stop_reason_ = solution.stop_reason;
      return ForWhole(std::move(solution), rest);
    }
  }

  const Situation& situation_;
  const SolverSettings& settings_;
  const SolverObserver& observer_;
  const PlanListener& on_plan_;
  std::optional<StopReason> stop_reason_;
  int64_t iterations_ = 0;
};

}  // namespace

Solution SolveRest(const Problem& problem, const History& history, const SolverSettings& settings,
                   const Deadline& deadline, const SolverObserver& observer,
                   const PlanListener& on_plan) {
  if (!history.HasBegun() && OriginOf(problem, history) == 0) {
    return SolveAndFeed(problem, settings, deadline, observer, on_plan);
  }
  const Situation situation = SituationOf(problem, history, settings.search.risk);
  return WithWarnings(Replanner(situation, settings, observer, on_plan).Run(deadline), situation);
}

Solution EvaluateRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline) {
  if (!history.HasBegun()) {
    // Rules that let work start too early are rejected, which moving time 0 would hide.
    const double origin = OriginOf(problem, history);
    if (origin == 0 || !StartsFrom(problem, plan.rules, origin)) {
      return Evaluate(problem, plan, settings, deadline);
    }
  }
  const Situation situation = SituationOf(problem, history, settings.search.risk);
  return WithWarnings(EvaluationOf(situation, plan, settings, deadline), situation);
}

Solution ForecastRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline) {
  const Situation situation = SituationOf(problem, history, settings.search.risk);
  const Rest rest(situation,
                  Waivers(situation.problem, situation.history).GivenUpBy(plan, deadline));
  return WithWarnings(ForecastOf(rest, plan, settings, deadline), situation);
}

}  // namespace ballast
