#include "tests/support/plain_dispatcher.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/plan/start_rules.h"

namespace ballast {
namespace {

// An event is an activity and one of these, or a calendar's opening.
enum Happening : int { kRelease, kStart, kFinish, kHappenings };
constexpr int kOpening = -1;
constexpr int kUndecided = -1;

double Worked(const Problem& problem, double time) {
  return problem.data().calendars ? problem.data().calendars->front().calendar.WorkBy(time) : time;
}

}  // namespace

// Links lead from earlier activities to later ones.
PlainDispatcher::Rule PlainDispatcher::RuleFor(const Problem& problem, double horizon, double setup,
                                               double lead) {
  const Model& model = problem.model();
  Rule rule{std::vector<double>(model.option_count()), std::vector<double>(model.option_count()),
            horizon, setup};
  std::vector<double> latest(problem.activity_count());
  std::vector<double> weights(latest.size());
  for (int i = problem.activity_count() - 1; i >= 0; --i) {
    const Activity& activity = problem.activity(i);
    latest[i] = activity.due ? Worked(problem, *activity.due) : problem.horizon();
    weights[i] = activity.due ? activity.weight : 0;
    for (const int k : model.lags_from(i)) {
      if (!problem.lags()[k].is_forward()) continue;
      const int next = problem.lags()[k].to.activity;
      const double work = std::ranges::min(model.options(next), {}, &Option::nominal).nominal;
      latest[i] = std::min(latest[i], latest[next] - lead * work);
      weights[i] = std::max(weights[i], weights[next]);
    }
    for (int k = model.first_option(i); const Option& option : model.options(i)) {
      rule.values[k] = weights[i] > 0 ? std::log(weights[i] / option.planning) : 0;
      rule.latest_starts[k++] = latest[i] - option.nominal;
    }
  }
  return rule;
}

PlainDispatcher::Rule PlainDispatcher::WithFixedKeys(Rule rule) {
  for (size_t k = 0; k < rule.values.size(); ++k)
    rule.values[k] -= std::exchange(rule.latest_starts[k], 0) / rule.horizon;
  return rule;
}

Plan PlainDispatcher::PlanOf(const Problem& problem, const Rule& rule) {
  const Model& model = problem.model();
  Plan plan{.rules = RuleDeriver(problem).LinkRules(), .modes = problem.Modes()};
  plan.priorities = RankingOf(problem, plan);
  std::ranges::stable_sort(plan.priorities, std::greater(),
                           [&](int i) { return rule.values[model.first_option(i)]; });
  if (plan.modes.empty()) return plan;
  plan.choices = {.notices = std::vector<double>(problem.activity_count()),
                  .changeover_cost = 1 / rule.setup};
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (int mode = 0; mode < std::ssize(model.options(i)); ++mode) {
      plan.choices.ways.push_back(
          {i, mode, rule.values[model.first_option(i) + mode], model.options(i)[mode].nominal});
    }
  }
  return plan;
}

PlainDispatcher::PlainDispatcher(const Problem& problem, const Rule& rule)
    : problem_(problem), rule_(rule), queues_(problem.resource_count()) {
  times_.starts.resize(problem.activity_count());
  times_.finishes.resize(problem.activity_count());
}

const Execution& PlainDispatcher::Run(const float* durations, int stride) {
  durations_ = durations;
  stride_ = stride;
  times_.modes.assign(problem_.activity_count(), kUndecided);
  unmet_.assign(problem_.activity_count(), 1);
  free_.clear();
  families_.clear();
  for (const Resource& resource : problem_.data().resources) {
    free_.push_back(resource.capacity);
    families_.push_back(resource.changeovers.initial_family());
  }
  for (const Link& link : problem_.data().links) ++unmet_[link.to.activity];
  for (int i = 0; i < problem_.activity_count(); ++i) {
    const double release = problem_.activity(i).earliest_start.value_or(0);
    if (release > 0 || unmet_[i] == 1) {
      Schedule(release, i * kHappenings + kRelease);
    } else {
      --unmet_[i];
    }
  }
  while (!events_.empty()) {
    now_ = events_.front().first;
    worked_ = Worked(problem_, now_);
    while (!events_.empty() && events_.front().first == now_) {
      std::ranges::pop_heap(events_, std::greater());
      const int event = events_.back().second;
      events_.pop_back();
      if (event != kOpening) Handle(event);
    }
    ServeMachines();
    ServePools();
  }
  return times_;
}

void PlainDispatcher::Schedule(double time, int event) {
  events_.emplace_back(time, event);
  std::ranges::push_heap(events_, std::greater());
}

void PlainDispatcher::Handle(int event) {
  const int i = event / kHappenings;
  const auto give_back = [&](int holder, Event release) {
    for (const Claim& claim : OptionOf(holder, times_.modes[holder]).claims) {
      if (claim.release == release) free_[claim.resource] += claim.units;
    }
  };
  switch (event % kHappenings) {
    case kRelease:
      if (--unmet_[i] == 0) Enqueue(i);
      break;
    case kStart:
      for (const int k : problem_.model().lags_into(i)) {
        const Lag& lag = problem_.lags()[k];
        if (lag.is_forward() && !lag.is_date()) give_back(lag.from.activity, StartOf(i));
      }
      break;
    default:
      give_back(i, FinishOf(i));
      for (const int k : problem_.model().lags_from(i)) {
        const Lag& lag = problem_.lags()[k];
        if (lag.is_forward() && --unmet_[lag.to.activity] == 0) Enqueue(lag.to.activity);
      }
  }
}

void PlainDispatcher::Enqueue(int activity) {
  if (problem_.activity(activity).modes.empty()) return pool_queue_.push_back(activity);
  for (int mode = 0; const Option& option : problem_.model().options(activity)) {
    queues_[option.claims.front().resource].emplace_back(activity, mode++);
  }
}

PlainDispatcher::Candidate PlainDispatcher::Rated(int activity, int mode, double changeover) const {
  const int k = problem_.model().first_option(activity) + mode;
  const double slack = std::max(0.0, rule_.latest_starts[k] - worked_);
  return {rule_.values[k] - slack / rule_.horizon - changeover / rule_.setup, activity, mode};
}

void PlainDispatcher::ServeMachines() {
  const auto changeover = [&](int machine, int i) {
    return problem_.data().resources[machine].changeovers.Between(families_[machine],
                                                                  problem_.activity(i).family);
  };
  candidates_.clear();
  for (int machine = 0; machine < problem_.resource_count(); ++machine) {
    if (free_[machine] == 0 || queues_[machine].empty()) continue;
    const Calendar* calendar =
        problem_.timing().calendar(problem_.data().resources[machine].calendar);
    if (const double opening = calendar != nullptr ? calendar->FirstOpen(now_) : now_;
        opening > now_) {
      Schedule(opening, kOpening);
      continue;
    }
    for (const auto& [i, mode] : queues_[machine])
      candidates_.push_back(Rated(i, mode, changeover(machine, i)));
  }
  while (!candidates_.empty()) {
    const Candidate chosen = std::ranges::max(candidates_, {}, &Candidate::urgency);
    const auto machine_of = [&](const Candidate& one) {
      return OptionOf(one.activity, one.mode).claims.front().resource;
    };
    const int machine = machine_of(chosen);
    Begin(chosen, changeover(machine, chosen.activity));
    families_[machine] = problem_.activity(chosen.activity).family;
    for (const Option& option : problem_.model().options(chosen.activity)) {
      std::erase_if(queues_[option.claims.front().resource],
                    [&](const auto& entry) { return entry.first == chosen.activity; });
    }
    std::erase_if(candidates_, [&](const Candidate& other) {
      return other.activity == chosen.activity || machine_of(other) == machine;
    });
  }
}

void PlainDispatcher::ServePools() {
  const auto fits = [&](int i) {
    return std::ranges::all_of(problem_.claims(i), [&](const Claim& claim) {
      return claim.units <= free_[claim.resource];
    });
  };
  candidates_.clear();
  for (const int i : pool_queue_) {
    if (fits(i)) candidates_.push_back(Rated(i, 0, 0));
  }
  if (candidates_.empty()) return;
  std::ranges::sort(candidates_, std::greater(), &Candidate::urgency);
  for (const Candidate& candidate : candidates_) {
    if (fits(candidate.activity)) Begin(candidate, 0);
  }
  std::erase_if(pool_queue_, [&](int i) { return times_.modes[i] != kUndecided; });
}

void PlainDispatcher::Begin(const Candidate& chosen, double changeover) {
  const auto [urgency, i, mode] = chosen;
  const Option& option = OptionOf(i, mode);
  for (const Claim& claim : option.claims) free_[claim.resource] -= claim.units;
  const Timing& timing = problem_.timing();
  const ptrdiff_t row = problem_.model().first_option(i) + mode;
  times_.modes[i] = mode;
  times_.starts[i] = timing.After(now_, changeover, option.calendar);
  times_.finishes[i] = timing.After(times_.starts[i], durations_[row * stride_], option.calendar);
  if (problem_.uses(kHolds)) Schedule(times_.starts[i], i * kHappenings + kStart);
  Schedule(times_.finishes[i], i * kHappenings + kFinish);
}

}  // namespace ballast
