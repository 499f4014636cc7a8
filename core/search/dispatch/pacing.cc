#include "core/search/dispatch/pacing.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/plan/dispatch/deadlock.h"
#include "core/plan/start_rules.h"
#include "core/plan/timetable.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

// So that no changeover or better machine easily makes a later wait go first.
constexpr double kKeysInADuration = 4;

// A wait takes so many cards for each typical duration of the work that closes it, and at least
// one.
constexpr double kCardsInADuration = 3;

class Pacing {
 public:
  Pacing(const Problem& problem, Plan plan, double typical_duration);

  // Nothing if it could deadlock.
  std::optional<Plan> WithCards(int cards) const;

  // 0 if no count will do.
  int MostCards(PacingTest test, Trials& trials, const Deadline& deadline) const;

 private:
  struct Wait {
    int opener;
    int closer;
    double cards;
  };

  void ServeInTurn(const Execution& timetable, double typical_duration);

  const Problem& problem_;
  Plan plan_;

  // A line has the waits that close on resources which some activity needs or can choose among.
  std::vector<std::vector<Wait>> lines_;
};

Pacing::Pacing(const Problem& problem, Plan plan, double typical_duration)
    : problem_(problem), plan_(std::move(plan)) {
  const Execution timetable = Execute(problem, plan_);
  std::vector<std::pair<Wait, int>> waits;  // With a resource of the closer.
  std::vector<std::pair<int, int>> alike;
  for (const Lag& lag : problem.lags()) {
    if (lag.kind != Lag::Kind::kMaxLag) continue;
    const int closer = lag.from.activity;
    int first = -1;
    for (const Option& option : problem.model().options(closer)) {
      for (const Claim& claim : option.claims) {
        if (first < 0) first = claim.resource;
        alike.insert(alike.end(), {{first, claim.resource}, {claim.resource, first}});
      }
    }
    if (first >= 0 && !problem.activity(lag.to.activity).has_started()) {
      const double work = problem.nominal_durations()[closer];
      waits.push_back(
          {{lag.to.activity, closer, std::max(1.0, kCardsInADuration * work / typical_duration)},
           first});
    }
  }
  std::ranges::stable_sort(waits, {},
                           [&](const auto& entry) { return timetable.starts[entry.first.closer]; });
  const Components groups = FindComponents(problem.resource_count(), alike);
  lines_.resize(groups.members.size());
  for (const auto& [wait, resource] : waits) lines_[groups.of[resource]].push_back(wait);
  ServeInTurn(timetable, typical_duration);
}

// What opens or closes a wait goes before other new work, in the order of the line.
void Pacing::ServeInTurn(const Execution& timetable, double typical_duration) {
  std::vector<double> turns(problem_.activity_count(), kInfinity);
  for (const std::vector<Wait>& line : lines_) {
    for (const auto [opener, closer, cards] : line) {
      for (const int i : {opener, closer}) turns[i] = std::min(turns[i], timetable.starts[closer]);
    }
  }
  std::ranges::stable_sort(plan_.priorities, {}, [&](int i) {
    return problem_.activity(i).has_started() ? -1 : turns[i];
  });
  if (!plan_.chooses()) return;
  for (size_t i = 0; i < turns.size(); ++i) {
    if (turns[i] < kInfinity) plan_.choices.notices[i] = 0;
  }
  std::vector<double> highest(turns.size(), -kInfinity);
  for (const Choices::Way& way : plan_.choices.ways)
    highest[way.activity] = std::max(highest[way.activity], way.key);
  const double top = std::ranges::max(highest);
  const double end = timetable.Makespan();
  for (auto& [i, mode, key, duration, is_chosen] : plan_.choices.ways) {
    if (turns[i] < kInfinity)
      key += top - highest[i] + kKeysInADuration * (end - turns[i]) / typical_duration;
  }
}

std::optional<Plan> Pacing::WithCards(int cards) const {
  std::vector<Edge> guards = plan_.edges;
  for (const std::vector<Wait>& line : lines_) {
    double taken = 0;  // By the waits from `first` up to the present one.
    for (auto wait = line.begin(), first = wait; wait != line.end(); taken += wait++->cards) {
      while (first != wait && taken >= cards) taken -= first++->cards;
      if (first != line.begin() && first[-1].closer != wait->opener) {
        guards.push_back({first[-1].closer, wait->opener, End::kStart});
      }
    }
  }
  Plan plan = plan_;
  plan.rules = RuleDeriver(problem_).LinkRules(guards);
  if ((plan.rules.empty() && !guards.empty()) ||
      (plan.chooses() && !CircleOfWaits(problem_, plan).empty()))
    return std::nullopt;
  return plan;
}

// By bisection. Too few cards can deadlock, and too many miss lags.
int Pacing::MostCards(PacingTest test, Trials& trials, const Deadline& deadline) const {
  // An order runs only on whole blocks.
  const int batch = NeedsDispatcher(problem_, plan_) ? 4 : kScenariosInBlock;
  int most_that_keep = 0;
  int low = 0;
  int high = 1;
  for (const std::vector<Wait>& line : lines_)
    high = std::max(high, static_cast<int>(kCardsInADuration * std::ssize(line)) + 1);
  Trials::Outcome outcome;
  while (high - low > 1 && !deadline.Expired()) {
    const int cards = std::max(low + 1, static_cast<int>(std::sqrt((low + 1.0) * (high - 1))));
    const std::optional<Plan> plan = WithCards(cards);
    bool misses = plan && NominalMiss(problem_, *plan) > 0;
    for (int64_t done = 0, missed = 0;
         plan && !misses && done < test.scenarios && !trials.is_nominal(); done += batch) {
      trials.Next(batch);
      trials.Run(*plan, outcome);
      missed += outcome.misses.scenarios;
      misses = static_cast<double>(missed) > test.lag_risk * test.scenarios;
    }
    (misses ? high : low) = cards;
    if (plan && !misses) most_that_keep = cards;
  }
  return most_that_keep;
}

}  // namespace

bool HasWaits(const Problem& problem) {
  return std::ranges::count(problem.lags(), Lag::Kind::kMaxLag, &Lag::kind) > 0;
}

std::vector<Plan> Paced(const Problem& problem, const Plan& plan, double typical_duration,
                        PacingTest test, Trials& trials, const Deadline& deadline) {
  const Pacing pacing(problem, plan, typical_duration);
  const int most = pacing.MostCards(test, trials, deadline);
  std::vector<Plan> plans;
  for (int cards = most, step = 1; cards > 0; cards -= step, step *= 2) {
    if (std::optional<Plan> paced = pacing.WithCards(cards)) plans.push_back(*std::move(paced));
  }
  return plans;
}

}  // namespace ballast
