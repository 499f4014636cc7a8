#include "core/search/first_plan.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/base/random.h"
#include "core/exact/tick_model.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/inheritance.h"
#include "core/search/mode_choice.h"
#include "core/search/timetable/first_timetable.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

// Latest dates can defeat the complete search, so some time is left for other ways.
double TimeToLook(const Problem& problem, const SearchSettings& settings,
                  const Deadline& deadline) {
  if (!problem.has_missable_lags()) return kInfinity;
  if (settings.stop_on_stall) return Patience(problem);
  const bool has_dates = std::ranges::any_of(
      problem.lags(), [](const Lag& lag) { return lag.to.activity == kOrigin; });
  return has_dates ? kTuning.first_plan.share * deadline.SecondsLeft() : kInfinity;
}

class FirstPlanSearch {
 public:
  FirstPlanSearch(const Problem& problem, const SearchSettings& settings, const Deadline& deadline)
      : stated_(std::make_shared<const Traits>(problem)),
        settings_(settings),
        deadline_(deadline.Within(TimeToLook(problem, settings, deadline))),
        random_(settings.seed, /*stream=*/settings.threads) {}

  FirstPlan Run() && {
    if (settings_.start_from && TryInheriting(*settings_.start_from)) return std::move(first_);
    const bool is_one_try_final = !stated_->problem().uses(kChoices | kRelaxedInTimetables);
    const Deadline retries = deadline_.Within(kTuning.first_plan.share * deadline_.SecondsLeft());
    for (int attempt = 0; attempt < kTuning.first_plan.most_attempts; ++attempt) {
      if (const SharedTraits traits = ChooseModes(attempt); traits && TryAfresh(traits, attempt))
        break;
      if (is_one_try_final || !first_.infeasible_activities.empty() || retries.Expired()) break;
    }
    return std::move(first_);
  }

 private:
  bool TryInheriting(const Plan& earlier) {
    const SharedTraits traits = InModes(stated_, earlier.modes);
    if (ModeChoice(*traits).Overspending() > 0) return false;
    first_.candidate = Inherit(traits, earlier, random_, deadline_);
    if (!first_.candidate) return false;
    first_.is_inherited = true;
    first_.blocks = BlocksOf(*traits, first_.candidate->plan);
    return true;
  }

  // Later attempts choose more freely. Null if no modes within the budgets were found.
  SharedTraits ChooseModes(int attempt) {
    ModeChoice choice(*stated_);
    if (!choice.ChooseAnew(attempt * stated_->typical_duration(),
                           attempt % 4 * kTuning.modes.budget_temperature, random_)) {
      return nullptr;
    }
    return InModes(stated_, choice.modes());
  }

  bool TryAfresh(const SharedTraits& traits, int attempt) {
    const Problem& problem = traits->problem();
    SearchSettings settings = settings_;
    settings.seed += attempt;
    // Other modes may be easier, so these get only a little more effort each time.
    if (problem.uses(kChoices))
      settings.iterations = std::min<int64_t>(settings.iterations.value_or(attempt), attempt);
    FirstTimetable found = FindFirstTimetable(*traits, settings, deadline_);
    if (!problem.uses(kChoices))
      first_.infeasible_activities = std::move(found.infeasible_activities);

    std::optional<Flow> flow;
    if (found.blocks) {
      const Timetable& timetable = found.blocks->timetable;
      Chainer(*traits).Chain(timetable.starts, timetable.durations, {}, random_, flow.emplace());
    }
    if (problem.uses(kRelaxedInTimetables) && first_.infeasible_activities.empty())
      flow = Repair(traits, flow, attempt);
    if (!flow) return false;
    first_.candidate = {traits, *std::move(flow)};
    if (found.blocks) {
      first_.blocks = *std::move(found.blocks);
    } else {
      first_.candidate->wanted_covers = NominalCovers(problem);
      RuleDeriver deriver(problem, deadline_);
      first_.candidate->Complete(deriver);
      first_.blocks = BlocksOf(*traits, first_.candidate->plan);
    }
    return true;
  }

  // `flow` if it holds exactly, or else one that does: close to it, or on later attempts anywhere.
  std::optional<Flow> Repair(const SharedTraits& traits, std::optional<Flow> flow, int attempt) {
    RuleDeriver deriver(traits->problem(), deadline_);
    const auto holds = [&] {
      return flow && Candidate{traits, *flow, NominalCovers(traits->problem())}.Complete(deriver);
    };
    if (holds()) return flow;
    Rebuilder rebuilder(*traits, deadline_);
    if (flow) {
      flow = rebuilder.Adopt(*flow, random_);
      if (holds()) return flow;
    }
    flow = rebuilder.Adopt({}, /*noise=*/attempt * random_.Unit(), random_);
    return holds() ? flow : std::nullopt;
  }

  const SharedTraits stated_;
  const SearchSettings& settings_;
  const Deadline deadline_;
  Random random_;
  FirstPlan first_;
};

}  // namespace

FirstPlan FindFirstPlan(const Problem& problem, const SearchSettings& settings,
                        const Deadline& deadline) {
  return FirstPlanSearch(problem, settings, deadline).Run();
}

}  // namespace ballast
