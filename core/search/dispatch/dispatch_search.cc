#include "core/search/dispatch/dispatch_search.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <vector>

#include "core/plan/dispatch.h"
#include "core/risk/assess.h"
#include "core/risk/effort.h"
#include "core/search/dispatch/policy_learner.h"
#include "core/search/dispatch/policy_space.h"

namespace ballast {
namespace {

using Point = PolicySpace::Point;

bool KeepsLagsNominally(const Problem& problem, const Plan& plan) {
  if (!problem.has_missable_lags()) return true;
  const Execution nominal = Execute(problem, plan, problem.nominal_durations());
  return std::ranges::none_of(problem.lags(),
                              [&](const Lag& lag) { return IsMissed(problem, lag, nominal); });
}

// Scores the plans of a space on the first few scenarios. Those that take too long get no score.
class Screener {
 public:
  Screener(Worker& worker, const PolicySpace& space, double most_seconds)
      : space_(space),
        problem_(worker.In(worker.best().plan.modes).problem()),
        scorer_(worker.In(worker.best().plan.modes).scorer()),
        most_seconds_(most_seconds),
        plan_(space.skeleton()) {}

  std::optional<Score> QuickScore(const Point& point) {
    space_.Realise(point, plan_);
    const int scenarios = kScreeningBlocks * kScenariosInBlock;
    if (scenarios * SecondsToDispatch(problem_, LooksToDispatch(plan_)) > most_seconds_ ||
        !KeepsLagsNominally(problem_, plan_)) {
      return std::nullopt;
    }
    return scorer_.QuickScore(plan_);
  }

  // The best of `points` and its score, as far as there is time.
  std::optional<std::pair<Point, Score>> Best(std::span<const Point> points,
                                              const Deadline& deadline) {
    std::optional<std::pair<Point, Score>> chosen;
    BestScore best;
    for (const Point& point : points) {
      if (deadline.Expired()) break;
      const std::optional<Score> score = QuickScore(point);
      if (score && best.Offer(*score)) chosen = {point, *score};
    }
    return chosen;
  }

 private:
  const PolicySpace& space_;
  const Problem& problem_;
  Scorer& scorer_;
  const double most_seconds_;
  Plan plan_;
};

// The learners of all threads, which meet often to take the mean of their points.
class DispatchSearch {
 public:
  DispatchSearch(const SearchContext& context, Team& team, const PolicySpace& space, Point start)
      : context_(context),
        tuning_(context.tuning().dispatch),
        team_(team),
        space_(space),
        point_(std::move(start)),
        candidate_(team.leader().best()),
        tools_(team.leader().In(candidate_.plan.modes)),
        learners_(team.size()),
        taken_(team.size()) {
    candidate_.plan = space.skeleton();
    space.Realise(point_, candidate_.plan);
    scenario_seconds_ = SecondsToDispatch(tools_.problem(), LooksToDispatch(candidate_.plan));
  }

  void Run(double steps, Moment end) {
    const Moment start = team_.now();
    double last_offer = start.time;
    const double to_assess_fully =
        std::min(tuning_.assessing_share * (end.time - start.time), SecondsToAssess());
    for (int meeting = 1; meeting <= tuning_.meetings; ++meeting) {
      // The last plan has to be offered, and however late it is, assessed.
      const double reserve =
          OfferSeconds() +
          std::max(to_assess_fully, tuning_.scenarios_to_assess * scenario_seconds_);
      if (Now() + reserve > end.time) break;
      LearnUntil(Pace(steps, start, {end.time - reserve, end.steps}),
                 static_cast<double>(meeting) / tuning_.meetings);
      if (context_.deadline.Expired()) return;
      if (meeting == tuning_.meetings_to_show_promise && !ShowsPromise()) return;
      // Only time can make offers so frequent that a caller sees each, and so rare as to cost
      // little.
      if (!context_.settings().iterations && meeting < tuning_.meetings &&
          OfferSeconds() < tuning_.offering_share * (Now() - last_offer)) {
        Offer();
        last_offer = Now();
      }
    }
    if (Now() + OfferSeconds() <= end.time) Offer();
  }

 private:
  double OfferSeconds() const { return context_.criteria.scenarios.size() * scenario_seconds_; }

  double SecondsToAssess() const {
    const SearchSettings& settings = context_.settings();
    return AssessmentSeconds(tools_.problem(), SizeOf(candidate_.plan),
                             {.risk = settings.risk, .lag_risk_target = settings.lag_risk});
  }

  void LearnUntil(const Pace& pace, double goal) {
    const double began = Now();
    const int64_t before = std::ranges::max(taken_);
    team_.Run([&](Worker& worker) {
      std::optional<PolicyLearner>& learner = learners_[worker.index()];
      if (!learner) learner.emplace(worker, tools_.traits(), space_, point_, tools_.scorer().aim());
      learner->point() = point_;
      for (int64_t& step = taken_[worker.index()]; !context_.deadline.Cancelled(); ++step) {
        const double progress = pace.Progress(step);
        if (progress >= goal) break;
        learner->Step(progress);
      }
    });
    const int64_t steps = std::ranges::max(taken_) - before;
    team_.CountSteps(steps);
    if (steps > 0) {
      const double measured = (Now() - began) / (steps * PolicyLearner::kScenariosInStep);
      scenario_seconds_ = std::lerp(scenario_seconds_, measured, before == 0 ? 1 : 0.25);
    }
    const Point start = point_;
    const auto weight = 1 / static_cast<float>(team_.size());
    for (std::optional<PolicyLearner>& learner : learners_) {
      for (size_t k = 0; learner && k < point_.size(); ++k)
        point_[k] += weight * (learner->point()[k] - start[k]);
    }
  }

  bool ShowsPromise() {
    Worker& leader = team_.leader();
    if (leader.best().plan.dispatches()) return true;
    space_.Realise(point_, candidate_.plan);
    Scorer& scorer = tools_.scorer();
    const Score order = scorer.Screen(leader.best().plan).value().score;
    const Score dispatch = scorer.Screen(candidate_.plan).value().score;
    return dispatch.cost() < tuning_.promising_ratio * order.cost() &&
           dispatch.lag_risk <= std::max(order.lag_risk, 2 * scorer.aim());
  }

  void Offer() {
    space_.Realise(point_, candidate_.plan);
    if (KeepsLagsNominally(tools_.problem(), candidate_.plan)) {
      team_.leader().Offer(candidate_);
    }
  }

  const SearchContext& context_;
  const Tuning::Dispatch& tuning_;
  Team& team_;
  const PolicySpace& space_;
  Point point_;
  Candidate candidate_;
  Toolkit& tools_;  // The leader's, which stay in the modes of the space.
  std::vector<std::optional<PolicyLearner>> learners_;
  std::vector<int64_t> taken_;
  double scenario_seconds_ = 0;  // A running mean, since the cost changes with the plan.
};

// With certain durations the best order is as good, and no sample can show a lag risk of 0.
bool CanDispatchGain(const SearchContext& context) {
  const Traits& traits = context.traits;
  return traits.is_uncertain() && !traits.contenders().empty() &&
         context.settings().risk >= kLeastRiskToDispatch &&
         !(traits.problem().has_missable_lags() && context.settings().lag_risk == 0) &&
         traits.ties().share() <= context.tuning().dispatch.most_tied;
}

}  // namespace

double DispatchShare(const SearchContext& context) {
  if (!context.settings().may_dispatch || !CanDispatchGain(context)) return 0;
  const Traits& traits = context.traits;
  const bool follows_order = traits.problem().has_missable_lags() || traits.is_shop();
  return (follows_order ? context.tuning().dispatch.share_beside_order
                        : context.tuning().dispatch.share) *
         (1 - traits.ties().share());
}

void SearchForDispatch(const SearchContext& context, Team& team, double steps, Moment end) {
  if (team.stop_reason()) return;
  const std::optional<PolicySpace> space =
      PolicySpace::Around(team.leader().In(team.leader().best().plan.modes).traits(),
                          team.leader().best(), context.loss().objective());
  if (!space) return;
  const double seconds = std::min(context.tuning().dispatch.screening_share * (end.time - Now()),
                                  context.tuning().dispatch.most_screening_seconds);
  auto start = Screener(team.leader(), *space, seconds)
                   .Best(space->landmarks(),
                         context.deadline.Within(context.tuning().dispatch.screening_share *
                                                 (end.time - Now())));
  if (start) DispatchSearch(context, team, *space, std::move(start->first)).Run(steps, end);
}

std::optional<double> GainOfPlainRule(Worker& worker, const Deadline& deadline) {
  const SearchContext& context = worker.context();
  if (!CanDispatchGain(context) || deadline.Cancelled()) return std::nullopt;
  const std::optional<PolicySpace> space = PolicySpace::Around(
      worker.In(worker.best().plan.modes).traits(), worker.best(), context.loss().objective());
  if (!space) return std::nullopt;
  const auto rule =
      Screener(worker, *space, deadline.SecondsLeft() / 2).Best(space->plain_rules(), deadline);
  if (!rule || !rule->second.meets_target) return std::nullopt;
  const Score order = worker.In(worker.best().plan.modes).scorer().QuickScore(worker.best().plan);
  const double gain = 1 - rule->second.scale() / order.scale();
  return gain > 0 ? std::optional(gain) : std::nullopt;
}

}  // namespace ballast
