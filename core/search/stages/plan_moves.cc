#include "core/search/stages/plan_moves.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/flow/soft_model.h"
#include "core/search/mode_choice.h"

namespace ballast {
namespace {

constexpr size_t kMemoCount = 4096;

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

// The draft as a whole plan. The best one stands in for it if it cannot hold.
Candidate CandidateFor(Worker& worker, const Draft& draft) {
  const Candidate& best = worker.best();
  if (draft.modes == best.plan.modes && draft.flow == best.flow) return best;
  if (draft.covers.empty()) return worker.Offer(draft.modes, draft.flow).value_or(best);
  Candidate candidate{draft.flow, draft.covers};
  return candidate.Complete(worker.In(draft.modes).deriver()) ? candidate : best;
}

}  // namespace

PlanMoves::PlanMoves(Worker& worker, const Draft& draft, std::optional<double> most_value)
    : worker_(worker),
      tools_(worker.In(draft.modes)),
      tuning_(traits().tuning().plans),
      loss_(worker.context().loss()),
      most_value_(most_value),
      current_{CandidateFor(worker, draft)},
      trial_(current_),
      aim_(tools_.scorer().aim()),
      part_(problem().activity_count()),
      durations_(problem().activity_count()),
      memos_(kMemoCount) {
  worker.In(current_.candidate.plan.modes);
  Rebase(/*has_new_modes=*/true);
  ScoreTrial(kInfinity);
  current_ = trial_;
}

// Brings up to date what is kept for the current plan.
void PlanMoves::Rebase(bool has_new_modes) {
  if (has_new_modes) {
    full_covers_ = FullCovers(problem());
    wants_full_covers_ = aim_ == 0 && CoversEverything(problem(), full_covers_);
    timed_ = {};
  }
  tools_.rebuilder().Time(current_.candidate.flow, problem().planning_durations(), timed_);
}

void PlanMoves::Save(Draft& draft) {
  const Candidate& plan = current_.candidate;
  draft = {.modes = plan.plan.modes, .flow = plan.flow, .covers = plan.wanted_covers};
}

void PlanMoves::Step(double temperature) {
  const double limit =
      current_.energy + temperature * loss_.time_value() * worker_.random().Exponential();
  worker_.In(current_.candidate.plan.modes);
  if (!ChangeTrial(limit)) return;
  if (!ScoreByTimetable() && !(trial_.candidate.Complete(tools_.deriver()) && ScoreTrial(limit))) {
    return;
  }
  if (trial_.energy > limit) return;
  std::swap(current_, trial_);
  Rebase(current_.candidate.plan.modes != trial_.candidate.plan.modes);
}

// Makes the trial a neighbour of the current plan. False if there is none worth deriving rules for.
bool PlanMoves::ChangeTrial(double limit) {
  Random& random = worker_.random();
  trial_makespan_.reset();
  trial_.candidate.wanted_covers = current_.candidate.wanted_covers;
  const bool has_order_to_change = !timed_.by_time.empty();
  if (random.Chance(!has_order_to_change       ? 1
                    : traits().can_miss_lags() ? tuning_.cover_chance
                                               : 0)) {
    trial_.candidate.flow = current_.candidate.flow;
    ChangeCovers();
    return true;
  }
  if (problem().uses(kChoices) && random.Chance(tuning_.mode_chance)) {
    if (!ChangeMode()) return false;
  } else if (random.Chance(tuning_.sweep_chance * (1 - 2 * traits().ties().share()))) {
    Sweep();
  } else {
    part_.Draw(traits(), timed_, ActivityOfMissedLag(), random);
    if (!Rebuild()) return false;
  }
  return CheckNominalMakespan(limit);
}

bool PlanMoves::ChangeMode() {
  Random& random = worker_.random();
  const std::span<const int> choosers = traits().contention().choosers();
  const int pivot = random.Pick(choosers);
  ModeChoice choice(traits());
  if (!choice.Change(pivot, random)) return false;
  while (random.Chance(tuning_.further_mode_chance)) {
    if (!choice.Change(random.Pick(choosers), random)) return false;
  }
  part_.Draw(traits(), timed_, pivot, random);
  for (const int i : choosers) {
    if (choice.mode(i) != problem().mode(i)) part_.Add(i);
  }
  SetTrialModes(choice.modes());
  return Rebuild();
}

void PlanMoves::SetTrialModes(const std::vector<int>& modes) {
  worker_.In(modes);
  for (const int i : traits().contention().choosers()) {
    if (modes[i] == current_.candidate.plan.modes[i]) continue;
    trial_.candidate.wanted_covers[i] =
        WideCover(problem(), i, traits().tuning().covers.widths.front());
  }
}

// Fits the neighbourhood in again under padded durations, so that the new order has room in it.
bool PlanMoves::Rebuild() {
  Random& random = worker_.random();
  const double padding = (problem().has_missable_lags() ? tuning_.most_padding : 1) * random.Unit();
  for (int i = 0; i < problem().activity_count(); ++i) {
    durations_[i] =
        std::min(problem().option(i).Padded(padding), current_.candidate.covers[i].longest);
  }
  for (const int i : part_.freed()) durations_[i] = problem().option(i).Padded(padding);
  return tools_.rebuilder().Rebuild(timed_.flow, part_, durations_, kInfinity, random,
                                    trial_.candidate.flow);
}

// Sweeps under durations that are a little off, to reach the flows that are nearly as good by the
// soft cost. Some of those are better in truth.
void PlanMoves::Sweep() {
  Random& random = worker_.random();
  if (!sweeper_) sweeper_.emplace(traits());
  SoftModel model = DrawSoftModel(traits(), loss_.MakespanWeight(most_value_.has_value()),
                                  current_.score.makespan, random);
  model.jitter = tuning_.most_jitter * random.Unit();
  sweeper_->Load(current_.candidate.flow, model, random);
  const double temperature =
      tuning_.most_sweep_temperature * traits().typical_duration() * random.Unit();
  for (int sweeps = random.Between(1, 2); sweeps > 0; --sweeps)
    sweeper_->Sweep(temperature, random);
  sweeper_->Save(trial_.candidate.flow);
  SetTrialModes(sweeper_->modes());
}

// Whether the trial's flow keeps the lags, and its nominal makespan leaves it any hope.
bool PlanMoves::CheckNominalMakespan(double limit) {
  if (traits().is_unconstrained() && traits().is_uncertain()) return true;
  trial_makespan_ =
      tools_.rebuilder().Makespan(trial_.candidate.flow, problem().planning_durations());
  if (!trial_makespan_) return false;
  if (loss_.objective() != Objective::kMakespan || most_value_) return true;
  const Score& score = current_.score;
  const double hope =
      tuning_.most_hope * (score.makespan - timed_.makespan) * worker_.random().Unit();
  return score.scale() + *trial_makespan_ - timed_.makespan - hope <= limit;
}

void PlanMoves::ChangeCovers() {
  Random& random = worker_.random();
  const bool fully = random.Chance(wants_full_covers_ ? tuning_.full_cover_chance_if_needed
                                                      : tuning_.full_cover_chance);
  const double deviations = tuning_.most_cover * random.Unit();
  const auto change = [&](int i) {
    trial_.candidate.wanted_covers[i] =
        fully ? full_covers_[i] : WideCover(problem(), i, deviations);
  };
  const int count = problem().activity_count();
  if (random.Chance(tuning_.all_covers_chance)) {
    for (int i = 0; i < count; ++i) change(i);
    return;
  }
  // The covers that count most are those of activities that others wait for.
  std::vector<int> awaited;
  for (const StartRule& rule : current_.candidate.plan.rules) {
    if (rule.kind == StartRule::Kind::kWaitForFinish) awaited.push_back(rule.reference);
  }
  do {
    const bool among_awaited = !awaited.empty() && random.Chance(tuning_.awaited_cover_chance);
    change(among_awaited ? random.Pick(awaited) : random.Below(count));
  } while (random.Chance(0.5));
}

// Now and then, and more often above the target, an activity at one end of a lag that gets missed.
std::optional<int> PlanMoves::ActivityOfMissedLag() {
  Random& random = worker_.random();
  const double chance = current_.score.meets_target ? tuning_.missed_lag_chance
                                                    : tuning_.missed_lag_chance_above_target;
  if (current_.missed_lags.empty() || !random.Chance(chance)) return std::nullopt;
  const Lag& lag = problem().lags()[random.Pick(current_.missed_lags)];
  return lag.to.activity != kOrigin && random.Chance(0.5) ? lag.to.activity : lag.from.activity;
}

// Where the makespan of its timetable is all that counts, a trial needs rules only if it is the
// best.
bool PlanMoves::ScoreByTimetable() {
  if (!trial_makespan_ || traits().is_uncertain() || loss_.has_due_dates() ||
      worker_.context().criteria.change_penalty ||
      *trial_makespan_ < worker_.best_score().makespan - problem().instant()) {
    return false;
  }
  Candidate& candidate = trial_.candidate;
  candidate.covers = candidate.wanted_covers;
  candidate.plan.modes = problem().Modes();
  trial_.score = trial_.screened = loss_.ScoreOf(*trial_makespan_, 0);
  trial_.energy = Energy(trial_.score);
  return true;
}

// Fills in the trial's score and energy. False if screening shows that it is far above `limit`.
bool PlanMoves::ScoreTrial(double limit) {
  const Candidate& candidate = trial_.candidate;
  const uint64_t fingerprint = Fingerprint(candidate.plan);
  Memo& memo = memos_[fingerprint % kMemoCount];
  trial_.missed_lags = current_.missed_lags;
  if (memo.fingerprint != fingerprint) {
    // The few scenarios are taken to err for the trial as they do for the current plan.
    const auto is_promising = [&](Score screened) {
      screened.value += current_.score.value - current_.screened.value -
                        tuning_.screening_error * traits().typical_spread() * loss_.time_value();
      screened.makespan += current_.score.makespan - current_.screened.makespan;
      screened.tardiness += current_.score.tardiness - current_.screened.tardiness;
      return Energy(screened) <= limit;
    };
    const auto estimate = tools_.scorer().Screen(candidate.plan, std::ref(is_promising));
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
double PlanMoves::Energy(const Score& score) const {
  const double cost = most_value_
                          ? loss_.TieBreaker(score) + tuning_.loss_weight_in_ties *
                                                          std::max(0.0, score.value - *most_value_)
                          : score.cost();
  if (score.meets_target) return cost;
  const double excess =
      std::max(0.0, (score.lag_risk + score.expected_misses) / 2 - aim_) + CoverShortfall();
  const double scale = worker_.has_best() ? worker_.best_score().scale() : score.scale();
  return cost + scale * (tuning_.penalty_step + tuning_.penalty_slope * excess);
}

// Misses too rare for the sample still show as covers that fall short.
double PlanMoves::CoverShortfall() const {
  double risk = 0;
  if (!wants_full_covers_ || trial_.candidate.plan.modes != current_.candidate.plan.modes)
    return risk;
  for (size_t i = 0; i < full_covers_.size(); ++i) {
    const Cover& full = full_covers_[i];
    const Cover& cover = trial_.candidate.covers[i];
    if (cover == full) continue;
    risk += tuning_.risk_of_no_cover *
            (1 - (cover.longest - cover.shortest) / (full.longest - full.shortest));
  }
  return risk;
}

}  // namespace ballast
