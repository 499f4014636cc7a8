#include "core/risk/statistics/realised_rules.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ballast {

RealisedRules::RealisedRules(const Problem& problem, const Plan& plan, double tie)
    : stated_(problem),
      chooses_(plan.chooses()),
      tie_(tie),
      own_rules_(problem.activity_count()),
      depths_(problem.activity_count()),
      by_start_(problem.activity_count()) {
  if (chooses_ && problem.uses(kChoices)) in_modes_.emplace(problem);
  for (const StartRule& rule : plan.rules) {
    own_rules_[rule.activity].push_back(rule);
    if (rule.reference == kOrigin) continue;
    // The dispatcher meets no rule before its reference has started.
    if (rule.kind == StartRule::Kind::kKeepsLink) {
      own_rules_[rule.activity].push_back(
          {rule.activity, rule.reference, StartRule::Kind::kAfterStart, 0});
    }
    depths_[rule.activity] = std::max(depths_[rule.activity], depths_[rule.reference] + 1);
  }
  std::iota(by_start_.begin(), by_start_.end(), 0);
}

std::span<const StartRule> RealisedRules::In(const Execution& times) {
  if (in_modes_) in_modes_->SetModes(times.modes);
  const auto place = [&](int i) { return std::tuple(times.starts[i], depths_[i], i); };
  std::ranges::sort(by_start_, {}, place);
  releases_.clear();
  for (const int i : by_start_) {
    for (const Claim& claim : problem().claims(i)) {
      releases_.push_back({times.time(claim.release), claim.release, i, claim.resource});
    }
  }
  std::ranges::sort(releases_, {}, [](const Release& release) {
    return std::tuple(release.time, release.event.activity, release.holder, release.resource);
  });
  last_releases_.assign(problem().resource_count(), {.holder = kOrigin});
  rules_.clear();
  auto next = releases_.begin();
  for (const int i : by_start_) {
    for (; next != releases_.end() && next->time <= times.starts[i] + tie_ &&
           place(next->event.activity) < place(i);
         ++next) {
      last_releases_[next->resource] = *next;
    }
    AddRulesOf(i, times);
  }
  return rules_;
}

void RealisedRules::AddRulesOf(int activity, const Execution& times) {
  const size_t first = rules_.size();
  rules_.insert(rules_.end(), own_rules_[activity].begin(), own_rules_[activity].end());
  for (const Claim& claim : problem().claims(activity)) {
    const Event release = last_releases_[claim.resource].event;
    rules_.push_back(RuleFor(Edge{release.activity, activity, release.end}));
  }
  if (!chooses_ || !times.changeover_starts[activity]) return;

  const double began = *times.changeover_starts[activity];
  Event cause;
  for (const StartRule& rule : std::span(rules_).subspan(first)) {
    for (const Event event : {StartOf(rule.reference), rule.awaited()}) {
      if (times.time(event) <= began + tie_ && times.time(event) > times.time(cause)) cause = event;
    }
  }
  for (const Claim& claim : problem().claims(activity)) {
    const double time =
        problem().Changeover(claim.resource, last_releases_[claim.resource].holder, activity);
    const double end =
        problem().timing().After(began, time, problem().data().resources[claim.resource].calendar);
    if (time == 0) continue;
    rules_.push_back(
        RuleFor(Edge{cause.activity, activity, cause.end, kElapsed, end - times.time(cause)}));
  }
}

}  // namespace ballast
