#include "core/search/dispatch/dispatch_search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/plan/dispatch/floor.h"
#include "core/plan/timetable.h"
#include "core/risk/assess.h"
#include "core/risk/effort.h"
#include "core/risk/simulation/dispatch_table.h"
#include "core/search/dispatch/guard_space.h"
#include "core/search/dispatch/insertion.h"
#include "core/search/dispatch/pacing.h"
#include "core/search/dispatch/policy_learner.h"

namespace ballast {
namespace {

using Point = PolicySpace::Point;

constexpr int kCountsOfCardsTried = 4;  // In full, as a rule.

// A plan that dispatches goes with the flow of `order`, which later stages may go on from.
bool OfferAsItIs(Plan plan, Candidate order, Worker& worker) {
  order.plan = std::move(plan);
  return worker.Offer(order).meets_target;
}

// The order in which `plan` starts work. No rules hold any back, unless it is `dated`: then none
// starts earlier than in the timetable of `plan`.
std::optional<Candidate> OrderOf(const Plan& plan, Worker& worker, bool dated = false) {
  const Draft draft =
      DraftOf(worker.In(plan.modes).problem(), plan, worker.context().tuning().rules.padding);
  Toolkit& tools = worker.In(draft.modes);
  const Problem& problem = tools.problem();
  Candidate order{.wanted_covers = NominalCovers(problem),
                  .plan = {.keeps_every_lag = !problem.can_miss(), .modes = draft.modes}};
  order.covers = order.wanted_covers;
  tools.chainer().Chain(draft.starts, draft.durations, {}, worker.random(), order.flow);
  order.plan.turns = TurnsOf(problem, order.flow);

  const std::vector<bool> is_ordered = OrderedResources(problem, order.plan);
  Flow fixed = order.flow;
  std::erase_if(fixed, [&](const Handover& handover) { return !is_ordered[handover.resource]; });
  EdgesOf(problem, fixed, order.plan.edges);
  std::vector<Edge> waits = order.plan.edges;
  for (int i = 0; dated && i < problem.activity_count(); ++i) {
    if (!problem.activity(i).has_started())
      waits.push_back({kOrigin, i, End::kStart, kElapsed, draft.starts[i]});
  }
  order.plan.rules = tools.deriver().LinkRules(waits);
  return order.plan.rules.empty() ? std::nullopt : std::optional(std::move(order));
}

// Whether the context's rule misses lags that a `Pacing` might keep.
bool NeedsPacing(const SearchContext& context) {
  return HasWaits(context.traits.problem()) &&
         context.rule->figures.lag_risk >
             (context.traits.is_uncertain() ? context.settings().lag_risk / 2 : 0);
}

// Offers a plan that dispatches, or else its order.
void Offer(Plan plan, bool as_order, bool is_paced, Candidate order, Worker& worker) {
  const SearchContext& context = worker.context();
  const auto paced = [&](const Plan& unpaced) {
    const Problem& problem = worker.In(unpaced.modes).problem();
    Trials trials(problem, context.criteria.scenarios.sampler(), worker.random().Bits());
    const PacingTest test{context.tuning().rules.scenarios_to_pace,
                          worker.In(unpaced.modes).scorer().aim()};
    return Paced(problem, unpaced, context.traits.typical_duration(), test, trials,
                 context.deadline);
  };
  std::vector<Plan> plans = is_paced ? paced(plan) : std::vector<Plan>();
  if (as_order && !plans.empty()) {
    plan = std::exchange(plans, {}).front();
    if (std::optional<Candidate> made = OrderOf(plan, worker)) {
      order = *std::move(made);
      plans = paced(order.plan);
    }
  }
  for (Plan& each : plans) {
    if (OfferAsItIs(std::move(each), order, worker)) return;
  }
  if (!plans.empty()) return;
  if (!as_order) {
    OfferAsItIs(std::move(plan), std::move(order), worker);
    return;
  }
  // To mend a timetable that misses lags is the other stages' work, unless they cannot see why.
  const Problem& problem = worker.In(plan.modes).problem();
  if (problem.uses(kAvailability) || NominalMiss(problem, plan) == 0) {
    worker.Adopt(DraftOf(problem, plan, context.tuning().rules.padding));
  }
  if (!problem.uses(kAvailability)) return;
  // Work that starts early takes units from other work. Without uncertainty, dates prevent that.
  for (const bool dated : {false, true}) {
    if (dated && context.traits.is_uncertain()) break;
    if (const std::optional<Candidate> made = OrderOf(plan, worker, dated)) worker.Offer(*made);
  }
}

// The learners of all threads, which meet often to take the mean of their points.
class PolicySearch {
 public:
  // The plans of `space` are in the modes of `problem` and `order`.
  PolicySearch(const SearchContext& context, Team& team, const Problem& problem, Candidate order,
               const PolicySpace& space, Point start, const Tuning::Descent& descent, bool is_paced)
      : context_(context),
        tuning_(context.tuning().dispatch),
        team_(team),
        problem_(problem),
        order_(std::move(order)),
        space_(space),
        point_(std::move(start)),
        is_paced_(is_paced),
        lesson_{.descent = descent,
                .lag_risk_aim = is_paced ? 1 : team.leader().In(problem.Modes()).scorer().aim()},
        learners_(team.size()),
        taken_(team.size()) {
    const Plan plan = space.PlanAt(point_);
    scenario_seconds_ = SecondsToDispatch(problem, plan);
    offer_seconds_ = MayDispatch(context) ? context.criteria.scenarios.size() * scenario_seconds_
                                          : team.leader().offer_seconds();
    if (is_paced)
      offer_seconds_ = 2 * offer_seconds_ + kCountsOfCardsTried *
                                                context.tuning().rules.scenarios_to_pace *
                                                scenario_seconds_;
    if (!MayDispatch(context)) return;
    const bool is_in_lanes = IsQuickerInLanes(problem, plan) && descent.runs_in_lanes;
    // The margin of a certificate adds to the date that it promises, but not to the tardiness.
    if (context.loss().objective() == Objective::kMakespan) {
      seconds_to_assess_ =
          AssessmentSeconds(problem, SizeOf(problem, plan), {.risk = context.settings().risk});
    }
    lesson_.scenarios = is_in_lanes ? kScenariosDispatchedTogether : tuning_.scenarios_by_events;
  }

  void Run(double steps, Moment end) {
    const Moment start = team_.now();
    const double seconds = end.time - start.time;
    lesson_.steps = std::min({steps, end.steps - start.steps,
                              seconds / (2 * std::max(1, lesson_.scenarios) * scenario_seconds_)});
    const double usual_offer_seconds = team_.leader().offer_seconds();
    double last_offer = start.time;
    for (int meeting = 1; meeting <= tuning_.meetings; ++meeting) {
      // The last plan has to be offered, for which `end` leaves as long as usual, and then
      // assessed.
      const double reserve = std::max(0.0, offer_seconds_ - usual_offer_seconds) +
                             std::min(tuning_.assessing_share * seconds, seconds_to_assess_);
      if (Now() + reserve > end.time) break;
      LearnUntil(Pace(steps, start, {end.time - reserve, end.steps}),
                 static_cast<double>(meeting) / tuning_.meetings);
      if (context_.deadline.Cancelled()) return;
      if (meeting == tuning_.meetings_to_show_promise && !ShowsPromise()) return;
      // Only time can make offers so frequent that a caller sees each, and so rare as to cost
      // little.
      if (!context_.settings().iterations && meeting < tuning_.meetings &&
          offer_seconds_ < tuning_.offering_share * (Now() - last_offer)) {
        OfferBest();
        last_offer = Now();
        if (team_.stop_reason()) return;
      }
    }
    if (std::ranges::max(taken_) > 0) OfferBest();
  }

 private:
  void OfferBest() {
    const double began = Now();
    Offer(BestPlan(), /*as_order=*/lesson_.scenarios == 0, is_paced_, order_, team_.leader());
    offer_seconds_ = std::max(offer_seconds_, Now() - began);
  }

  void LearnUntil(const Pace& pace, double goal) {
    const int64_t before = std::ranges::max(taken_);
    team_.Run([&](Worker& worker) {
      std::optional<PolicyLearner>& learner = learners_[worker.index()];
      if (!learner) learner.emplace(worker, problem_, space_, lesson_);
      learner->point() = point_;
      for (int64_t& step = taken_[worker.index()]; !context_.deadline.Cancelled(); ++step) {
        const double progress = pace.Progress(step);
        if (progress >= goal) break;
        learner->Step(progress);
      }
    });
    team_.CountSteps(std::ranges::max(taken_) - before);
    const Point start = point_;
    const auto weight = 1 / static_cast<float>(team_.size());
    for (std::optional<PolicyLearner>& learner : learners_) {
      for (size_t k = 0; k < point_.size(); ++k)
        point_[k] += weight * (learner->point()[k] - start[k]);
    }
  }

  Plan BestPlan() const {
    const auto cost = [](const std::optional<PolicyLearner>& learner) {
      return learner->least_cost();
    };
    const Point& best = (*std::ranges::min_element(learners_, {}, cost))->best();
    return space_.PlanAt(best.empty() ? point_ : best);
  }

  // What is learnt by heart becomes an order, which its timetable tells little about.
  bool ShowsPromise() {
    Worker& leader = team_.leader();
    if (leader.best().plan.dispatches() || lesson_.scenarios == 0 || is_paced_) return true;
    const Score order = leader.best_estimate();
    const Plan plan = BestPlan();
    const Score dispatch = leader.In(plan.modes).scorer().Screen(plan).value().score;
    return dispatch.cost() < lesson_.descent.promising_ratio * order.cost() &&
           dispatch.lag_risk <= std::max(order.lag_risk, 2 * lesson_.lag_risk_aim);
  }

  const SearchContext& context_;
  const Tuning::Dispatch& tuning_;
  Team& team_;
  const Problem& problem_;
  const Candidate order_;
  const PolicySpace& space_;
  Point point_;
  const bool is_paced_;  // It then learns with no regard to lags.
  PolicyLearner::Lesson lesson_;
  std::vector<std::optional<PolicyLearner>> learners_;
  std::vector<int64_t> taken_;
  double scenario_seconds_ = 0;
  double offer_seconds_ = 0;
  double seconds_to_assess_ = 0;
};

}  // namespace

// With certain durations the best order is as good, and no sample can show a lag risk of 0.
bool MayDispatch(const SearchContext& context) {
  const Traits& traits = context.traits;
  const SearchSettings& settings = context.settings();
  return settings.may_dispatch && traits.is_uncertain() && !traits.contenders().empty() &&
         settings.risk >= kLeastRiskToDispatch &&
         !(traits.problem().has_missable_lags() && settings.lag_risk == 0);
}

void OfferRule(bool as_order, bool may_pace, Worker& worker) {
  const BestRule& rule = *worker.context().rule;
  Offer(rule.space.PlanAt(rule.point), as_order, may_pace && NeedsPacing(worker.context()),
        *worker.context().first_candidate, worker);
}

void OfferInsertions(bool is_inherited, Worker& worker) {
  const SearchContext& context = worker.context();
  const Candidate& first = *context.first_candidate;
  const bool as_order = !(is_inherited && first.plan.dispatches() && MayDispatch(context));
  for (Plan& plan :
       as_order ? InsertionsBetweenBookings(context) : InsertionsInto(first.plan, context)) {
    if (context.deadline.Expired()) return;
    Offer(std::move(plan), as_order, /*is_paced=*/false, first, worker);
  }
}

void ImproveRule(const SearchContext& context, Team& team, double steps, Moment end) {
  if (team.stop_reason()) return;
  const auto& [space, plain, figures] = *context.rule;
  const Plan& best = team.leader().best().plan;
  const bool is_inherited = best.chooses() && context.criteria.change_penalty;
  const Tuning::Rules& tuning = context.tuning().rules;
  Point start = plain;
  start[RuleSpace::kNotice] = static_cast<float>(tuning.first_notice);
  if (is_inherited) start = space.PointOf(best, plain);
  const bool is_for_makespan = context.loss().objective() == Objective::kMakespan;
  const Tuning::Descent& descent = !MayDispatch(context) ? tuning.descent_by_heart
                                   : is_for_makespan     ? tuning.descent_for_makespan
                                                         : tuning.descent_for_tardiness;
  PolicySearch(context, team, context.traits.problem(), *context.first_candidate, space, start,
               descent, NeedsPacing(context))
      .Run(steps, end);
}

void GuardOrder(const SearchContext& context, Team& team, double steps, Moment end) {
  Worker& leader = team.leader();
  if (team.stop_reason() || leader.best().plan.chooses()) return;
  const Traits traits = leader.In(leader.best().plan.modes).traits();
  const std::optional<GuardSpace> space =
      GuardSpace::Around(traits, leader.best(), context.loss().objective());
  if (!space) return;

  const Tuning::Dispatch& tuning = context.tuning().dispatch;
  const Deadline screening = context.deadline.Within(tuning.screening_share * (end.time - Now()));
  const Point* start = nullptr;
  BestScore best;
  for (const Point& point : space->landmarks()) {
    if (screening.Expired()) break;
    if (best.Offer(leader.In(traits.problem().Modes()).scorer().QuickScore(space->PlanAt(point))))
      start = &point;
  }
  if (start == nullptr) return;
  const bool follows_order = traits.problem().has_missable_lags() || traits.is_shop();
  PolicySearch(context, team, traits.problem(), leader.best(), *space, *start,
               follows_order ? tuning.descent_beside_order : tuning.descent, /*is_paced=*/false)
      .Run(steps, end);
}

}  // namespace ballast
