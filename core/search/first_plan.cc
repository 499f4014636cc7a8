#include "core/search/first_plan.h"

#include <algorithm>
#include <utility>

#include "core/base/random.h"
#include "core/exact/tick_model.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/inheritance.h"
#include "core/search/mode_choice.h"
#include "core/search/timetable/first_timetable.h"

namespace ballast {
namespace {

// Where no proof tells when to give up.
constexpr int kMostAttempts = 400;
constexpr double kShareOfTime = 0.7;

// Latest dates can defeat the complete search, so some time is left for other ways.
double TimeToLook(const Traits& traits, const SearchSettings& settings, const Deadline& deadline) {
  const Problem& problem = traits.problem();
  if (!problem.has_missable_lags()) return kInfinity;
  if (settings.stop_on_stall) return Patience(problem);
  return traits.ties().has_latest_dates() ? kShareOfTime * deadline.SecondsLeft() : kInfinity;
}

class FirstPlanSearch {
 public:
  FirstPlanSearch(Traits& traits, const SearchSettings& settings, const Deadline& deadline)
      : traits_(traits),
        problem_(traits.problem()),
        settings_(settings),
        deadline_(deadline.Within(TimeToLook(traits, settings, deadline))),
        random_(settings.seed, /*stream=*/settings.threads) {}

  FirstPlan Run() && {
    if (settings_.start_from && TryInheriting(*settings_.start_from)) return std::move(first_);
    const bool is_one_try_final = !problem_.uses(kChoices | kRelaxedInTimetables);
    const Deadline retries = deadline_.Share(kShareOfTime);
    for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
      if (ChooseModes(attempt) && TryAfresh(attempt)) break;
      if (is_one_try_final || !first_.infeasible_activities.empty() || retries.Expired()) break;
    }
    return std::move(first_);
  }

 private:
  bool TryInheriting(const Plan& earlier) {
    traits_.SetModes(earlier.modes);
    if (ModeChoice(traits_).Overspending() > 0) return false;
    first_.candidate = Inherit(traits_, earlier, random_, deadline_);
    if (!first_.candidate) return false;
    first_.is_inherited = true;
    first_.blocks = BlocksOf(traits_, first_.candidate->plan);
    return true;
  }

  // Later attempts choose more freely. False if no modes within the budgets were found.
  bool ChooseModes(int attempt) {
    ModeChoice choice(traits_);
    if (!choice.ChooseAnew(attempt * traits_.typical_duration(),
                           attempt % 4 * traits_.tuning().modes.budget_temperature, random_)) {
      return false;
    }
    traits_.SetModes(choice.modes());
    return true;
  }

  bool TryAfresh(int attempt) {
    SearchSettings settings = settings_;
    settings.seed += attempt;
    // Other modes may be easier, so these get only a little more effort each time.
    if (problem_.uses(kChoices)) {
      settings.iterations = std::min<int64_t>(settings.iterations.value_or(attempt), attempt);
    }
    FirstTimetable found = FindFirstTimetable(traits_, settings, deadline_);
    if (!problem_.uses(kChoices)) {
      first_.infeasible_activities = std::move(found.infeasible_activities);
    }
    std::optional<Flow> flow;
    if (found.blocks) {
      const Timetable& timetable = found.blocks->timetable;
      Chainer(traits_).Chain(timetable.starts, timetable.durations, {}, random_, flow.emplace());
    }
    if (problem_.uses(kRelaxedInTimetables) && first_.infeasible_activities.empty()) {
      flow = Repair(flow, attempt);
    }
    if (!flow) return false;

    first_.candidate = {.flow = *std::move(flow), .plan = {.modes = problem_.Modes()}};
    if (found.blocks) {
      first_.blocks = *std::move(found.blocks);
    } else {
      first_.candidate->wanted_covers = NominalCovers(problem_);
      RuleDeriver deriver(problem_, deadline_);
      first_.candidate->Complete(deriver);
      first_.blocks = BlocksOf(traits_, first_.candidate->plan);
    }
    return true;
  }

  // `flow` if it holds exactly, or else one that does: close to it, or on later attempts anywhere.
  std::optional<Flow> Repair(std::optional<Flow> flow, int attempt) {
    RuleDeriver deriver(problem_, deadline_);
    const auto holds = [&] {
      return flow && Candidate{*flow, NominalCovers(problem_)}.Complete(deriver);
    };
    if (holds()) return flow;
    Rebuilder rebuilder(traits_, deadline_);
    if (flow) {
      flow = rebuilder.Adopt(*flow, random_);
      if (holds()) return flow;
    }
    flow = rebuilder.Adopt({}, /*noise=*/attempt * random_.Unit(), random_);
    return holds() ? flow : std::nullopt;
  }

  Traits& traits_;
  const Problem& problem_;
  const SearchSettings& settings_;
  const Deadline deadline_;
  Random random_;
  FirstPlan first_;
};

}  // namespace

FirstPlan FindFirstPlan(Traits& traits, const SearchSettings& settings, const Deadline& deadline) {
  return FirstPlanSearch(traits, settings, deadline).Run();
}

}  // namespace ballast
