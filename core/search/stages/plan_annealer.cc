#include "core/search/stages/plan_annealer.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/flow/soft_model.h"
#include "core/search/mode_choice.h"
#include "core/search/stages/cooling.h"

namespace ballast {
namespace {

constexpr size_t kMemoCount = 4096;

constexpr Tuning::Plans kSteps = kTuning.plans;

// Equal for equal sets of rules, in whatever order.
uint64_t Fingerprint(const Plan& plan) {
  uint64_t sum = plan.keeps_every_lag ? 1 : 2;
  for (const StartRule& rule : plan.rules) {
    const uint64_t ends =
        (uint64_t{1} * rule.activity << 32) + static_cast<uint32_t>(rule.reference);
    sum += Random::Mix(Random::Mix(ends) + static_cast<uint64_t>(rule.kind) +
                       4 * uint64_t{std::bit_cast<uint32_t>(static_cast<float>(rule.delay))});
  }
  for (size_t i = 0; i < plan.modes.size(); ++i) sum += Random::Mix((i << 32) + plan.modes[i]);
  return sum;
}

}  // namespace

PlanAnnealer::PlanAnnealer(Worker& worker, double heat, bool breaks_ties)
    : worker_(worker),
      loss_(worker.context().loss()),
      heat_(heat),
      breaks_ties_(breaks_ties),
      most_value_(kInfinity),
      current_{worker.CompleteDraft()},
      trial_(current_),
      aim_(worker.ToolsFor(current_.candidate.traits).scorer.aim()),
      part_(traits().problem().activity_count()),
      durations_(traits().problem().activity_count()),
      memos_(kMemoCount) {
  Rebase();
  ScoreTrial(kInfinity);
  current_ = trial_;
  most_value_ = current_.score.value;
}

// Brings up to date what is kept for the current plan.
void PlanAnnealer::Rebase() {
  const Problem& problem = traits().problem();
  if (based_on_ != current_.candidate.traits) {
    based_on_ = current_.candidate.traits;
    full_covers_ = FullCovers(problem);
    wants_full_covers_ = aim_ == 0 && CoversEverything(problem, full_covers_);
    sweeper_.reset();
    timed_ = {};
  }
  worker_.ToolsFor(based_on_).rebuilder.Time(current_.candidate.flow, problem.planning_durations(),
                                             timed_);
}

void PlanAnnealer::ContinueFrom(const PlanAnnealer& other) {
  current_ = other.current_;
  Rebase();
}

void PlanAnnealer::Step(double progress) {
  const Tuning::Cooling cooling =
      traits().problem().uses(kHolds) ? kSteps.cooling_with_holds : kSteps.cooling;
  const double temperature =
      traits().typical_duration() * loss_.time_value() * Cooled(cooling, heat_, progress);
  const double limit = current_.energy + temperature * worker_.random().Exponential();

  Candidate& candidate = trial_.candidate;
  if (!ChangeTrial(limit) || !candidate.Complete(worker_.ToolsFor(candidate.traits).deriver))
    return;
  if (!ScoreTrial(limit) || trial_.energy > limit) return;
  std::swap(current_, trial_);
  Rebase();
}

// Makes the trial a neighbour of the current plan. False if there is none worth deriving rules for.
bool PlanAnnealer::ChangeTrial(double limit) {
  Random& random = worker_.random();
  trial_.candidate.traits = current_.candidate.traits;
  trial_.candidate.wanted_covers = current_.candidate.wanted_covers;
  const bool has_order_to_change = !timed_.by_time.empty();
  if (random.Chance(!has_order_to_change       ? 1
                    : traits().can_miss_lags() ? kSteps.cover_chance
                                               : 0)) {
    trial_.candidate.flow = current_.candidate.flow;
    ChangeCovers();
    return true;
  }
  const double sweep_chance =
      has_calendars() ? kSteps.sweep_chance_on_calendars : kSteps.sweep_chance_if_loose;
  if (traits().problem().uses(kChoices) && random.Chance(kSteps.mode_chance)) {
    if (!ChangeMode()) return false;
  } else if (random.Chance(sweep_chance * (1 - 2 * traits().tied_share()))) {
    Sweep();
  } else {
    part_.Draw(traits(), timed_, ActivityOfMissedLag(), random);
    if (!Rebuild()) return false;
  }
  return CheckNominalMakespan(limit);
}

bool PlanAnnealer::ChangeMode() {
  Random& random = worker_.random();
  const std::span<const int> choosers = traits().contention().choosers();
  const int pivot = random.Pick(choosers);
  ModeChoice choice(traits());
  if (!choice.Change(pivot, random)) return false;
  while (random.Chance(kSteps.further_mode_chance)) {
    if (!choice.Change(random.Pick(choosers), random)) return false;
  }
  part_.Draw(traits(), timed_, pivot, random);
  for (const int i : choosers) {
    if (choice.modes()[i] != traits().problem().activity(i).mode) part_.Add(i);
  }
  SetTrialModes(choice.modes());
  return Rebuild();
}

void PlanAnnealer::SetTrialModes(std::span<const int> modes) {
  Candidate& candidate = trial_.candidate;
  candidate.traits = InModes(candidate.traits, modes);
  for (const int i : traits().contention().choosers()) {
    if (modes[i] == traits().problem().activity(i).mode) continue;
    candidate.wanted_covers[i] =
        WideCover(candidate.traits->problem(), i, kTuning.covers.widths.front());
  }
}

// Fits the neighbourhood in again under padded durations, so that the new order has room in it.
bool PlanAnnealer::Rebuild() {
  Random& random = worker_.random();
  const Problem& problem = trial_.candidate.traits->problem();
  const double padding = (problem.has_missable_lags() ? kSteps.most_padding : 1) * random.Unit();
  for (int i = 0; i < problem.activity_count(); ++i) {
    durations_[i] =
        std::min(WideCover(problem, i, padding).longest, current_.candidate.covers[i].longest);
  }
  const bool evenly = random.Chance(kSteps.even_padding_chance);
  for (const int i : part_.freed()) {
    durations_[i] = WideCover(problem, i, evenly ? padding : 2 * padding * random.Unit()).longest;
  }
  return worker_.ToolsFor(trial_.candidate.traits)
      .rebuilder.Rebuild(timed_.flow, part_, durations_, kInfinity, random, trial_.candidate.flow);
}

// Sweeps under durations that are a little off, to reach the flows that are nearly as good by the
// soft cost. Some of those are better in truth.
void PlanAnnealer::Sweep() {
  Random& random = worker_.random();
  if (!sweeper_) sweeper_.emplace(based_on_);
  const double jitter = kSteps.most_jitter * random.Unit();
  sweeper_->Load(current_.candidate.flow,
                 DrawSoftModel(traits(), loss_.MakespanWeight(breaks_ties_),
                               current_.score.makespan, jitter, random));
  const double most =
      has_calendars() ? kSteps.most_sweep_temperature_on_calendars : kSteps.most_sweep_temperature;
  const double temperature = most * traits().typical_duration() * random.Unit();
  for (int sweeps = random.Between(1, 2); sweeps > 0; --sweeps)
    sweeper_->Sweep(temperature, random);
  sweeper_->Save(trial_.candidate.flow);
  SetTrialModes(sweeper_->modes());
}

// Whether the trial's flow keeps the lags, and its nominal makespan leaves it any hope.
bool PlanAnnealer::CheckNominalMakespan(double limit) {
  const SharedTraits& modes = trial_.candidate.traits;
  if (modes->is_unconstrained()) return true;
  const auto makespan = worker_.ToolsFor(modes).rebuilder.Makespan(
      trial_.candidate.flow, modes->problem().planning_durations());
  if (!makespan) return false;
  if (loss_.objective() != Objective::kMakespan || breaks_ties_) return true;
  const Score& score = current_.score;
  const double hope =
      kSteps.most_hope * (score.makespan - timed_.makespan) * worker_.random().Unit();
  return score.scale() + *makespan - timed_.makespan - hope <= limit;
}

void PlanAnnealer::ChangeCovers() {
  Random& random = worker_.random();
  const Problem& problem = traits().problem();
  const bool fully = random.Chance(wants_full_covers_ ? kSteps.full_cover_chance_if_needed
                                                      : kSteps.full_cover_chance);
  const double deviations = kSteps.most_cover * random.Unit();
  const auto change = [&](int i) {
    trial_.candidate.wanted_covers[i] = fully ? full_covers_[i] : WideCover(problem, i, deviations);
  };
  const int count = problem.activity_count();
  if (random.Chance(kSteps.all_covers_chance)) {
    for (int i = 0; i < count; ++i) change(i);
    return;
  }
  // The covers that count most are those of activities that others wait for.
  std::vector<int> awaited;
  for (const StartRule& rule : current_.candidate.plan.rules) {
    if (rule.kind == StartRule::Kind::kWaitForFinish) awaited.push_back(rule.reference);
  }
  do {
    const bool among_awaited = !awaited.empty() && random.Chance(kSteps.awaited_cover_chance);
    change(among_awaited ? random.Pick(awaited) : random.Below(count));
  } while (random.Chance(0.5));
}

// Now and then, and more often above the target, an activity at one end of a lag that gets missed.
std::optional<int> PlanAnnealer::ActivityOfMissedLag() {
  Random& random = worker_.random();
  const double chance = current_.score.meets_target ? kSteps.missed_lag_chance
                                                    : kSteps.missed_lag_chance_above_target;
  if (current_.missed_lags.empty() || !random.Chance(chance)) return std::nullopt;
  const Lag& lag = traits().problem().lags()[random.Pick(current_.missed_lags)];
  return lag.to.activity != kOrigin && random.Chance(0.5) ? lag.to.activity : lag.from.activity;
}

// Fills in the trial's score and energy. False if screening shows that it is far above `limit`.
bool PlanAnnealer::ScoreTrial(double limit) {
  const Candidate& candidate = trial_.candidate;
  const uint64_t fingerprint = Fingerprint(candidate.plan);
  Memo& memo = memos_[fingerprint % kMemoCount];
  trial_.missed_lags = current_.missed_lags;
  if (memo.fingerprint != fingerprint) {
    // The few scenarios are taken to err for the trial as they do for the current plan.
    const auto is_promising = [&](Score screened) {
      screened.value += current_.score.value - current_.screened.value -
                        kSteps.screening_error * traits().typical_spread() * loss_.time_value();
      screened.makespan += current_.score.makespan - current_.screened.makespan;
      screened.tardiness += current_.score.tardiness - current_.screened.tardiness;
      return Energy(screened) <= limit;
    };
    const auto estimate =
        worker_.ToolsFor(candidate.traits).scorer.Screen(candidate.plan, std::ref(is_promising));
    if (!estimate) return false;

    memo = {fingerprint, estimate->screened, estimate->score};
    trial_.missed_lags.clear();
    for (int lag = 0; lag < std::ssize(estimate->misses_by_lag); ++lag) {
      trial_.missed_lags.insert(trial_.missed_lags.end(), estimate->misses_by_lag[lag], lag);
    }
    const std::optional<Score> decided = worker_.Consider(candidate, memo.score);
    if (decided && !decided->meets_target) memo.score.meets_target = false;
  }
  trial_.screened = memo.screened;
  trial_.score = memo.score;
  trial_.energy = Energy(trial_.score);
  return true;
}

// The cost, and above the target a step and then a slope. A slope alone would settle just above the
// target.
double PlanAnnealer::Energy(const Score& score) const {
  const double cost = breaks_ties_
                          ? loss_.TieBreaker(score) + kSteps.loss_weight_in_ties *
                                                          std::max(0.0, score.value - most_value_)
                          : score.cost();
  if (score.meets_target) return cost;
  const double excess =
      std::max(0.0, (score.lag_risk + score.expected_misses) / 2 - aim_) + CoverShortfall();
  const double scale = worker_.has_best() ? worker_.best_score().scale() : score.scale();
  return cost + scale * (kSteps.penalty_step + kSteps.penalty_slope * excess);
}

// Misses too rare for the sample still show as covers that fall short.
double PlanAnnealer::CoverShortfall() const {
  double risk = 0;
  if (!wants_full_covers_ || trial_.candidate.traits != based_on_) return risk;
  for (size_t i = 0; i < full_covers_.size(); ++i) {
    const Cover& full = full_covers_[i];
    const Cover& cover = trial_.candidate.covers[i];
    if (cover == full) continue;
    risk += kSteps.risk_of_no_cover *
            (1 - (cover.longest - cover.shortest) / (full.longest - full.shortest));
  }
  return risk;
}

}  // namespace ballast
