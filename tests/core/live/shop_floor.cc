#include "tests/core/live/shop_floor.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/base/infinity.h"
#include "core/plan/dispatch/dispatcher.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

constexpr int kMachines = 3;
constexpr int kSteps = 3;

constexpr const char* kCalendarsOfShop = R"({
  "startDate": "2027-03-01T06:00", "timeUnit": "hours",
  "calendars": [
    {"id": "day", "week": [{"days": ["MONDAY", "TUESDAY", "THURSDAY"],
                            "hours": ["07:00-12:00", "12:30-19:00"]}]},
    {"id": "repairs", "breaks": [{"start": 3, "end": 4.5}, {"start": 9, "end": 11}]}]})";

std::string Machine(int number) { return absl::StrCat("M", number % kMachines); }

class ShopMaker {
 public:
  ShopMaker(const ShopFeatures& features, Random& random) : features_(features), random_(random) {}

  v1::Problem Make(int jobs) && {
    if (features_.calendars) problem_ = Parsed<v1::Problem>(kCalendarsOfShop);
    for (int m = 0; m < kMachines; ++m) {
      v1::Resource& machine = *problem_.add_resources();
      machine.set_id(Machine(m));
      machine.set_capacity(1);
      machine.set_calendar(AnyCalendar());
      if (features_.changeovers && m > 0) machine.set_default_changeover(random_.Uniform(0.2, 1));
    }
    problem_.add_resources()->set_id("crew");
    problem_.mutable_resources(kMachines)->set_capacity(4);
    for (int job = 0; job < jobs; ++job) AddJob(job);
    if (random_.Chance(0.5)) AddRiskToFirstSteps();
    return std::move(problem_);
  }

 private:
  std::string AnyCalendar() {
    if (!features_.calendars || random_.Chance(0.5)) return "";
    return random_.Chance(0.5) ? "day" : "repairs";
  }

  void Fill(v1::Distribution& duration) {
    const double least = random_.Uniform(0.5, 2);
    if (features_.foreseen_links || random_.Chance(0.2)) return duration.set_fixed(least);
    duration.mutable_uniform()->set_min(least);
    duration.mutable_uniform()->set_max(least + random_.Uniform(0.5, 3));
  }

  void AddJob(int job) {
    const int first = problem_.activities_size();
    const int first_machine = random_.Below(kMachines);
    for (int step = 0; step <= kSteps; ++step) {
      v1::Activity& activity = *problem_.add_activities();
      activity.set_id(absl::StrCat("J", job, ".", step));
      activity.set_calendar(AnyCalendar());
      if (step < kSteps) MakeWork(activity, first_machine + step);
      if (step > 0) Link(*problem_.mutable_activities(first + step - 1), activity);
    }
    if (random_.Chance(0.3)) {
      problem_.mutable_activities(first)->set_earliest_start(random_.Uniform(0, 5));
    }
  }

  void AddRiskToFirstSteps() {
    v1::RiskEvent& event = *problem_.add_risk_events();
    event.set_id("bad steel");
    event.set_probability(0.2);
    event.mutable_delay()->set_fixed(0.5);
    for (int i = 0; i < problem_.activities_size(); i += kSteps + 1) {
      event.add_activities(problem_.activities(i).id());
    }
  }

  void MakeWork(v1::Activity& activity, int machine) {
    Fill(*activity.mutable_duration());
    activity.set_family(absl::StrCat("F", random_.Below(2)));
    activity.set_on_break(static_cast<v1::Activity::OnBreak>(random_.Between(1, 3)));
    (*activity.mutable_demands())["crew"] = random_.Between(0, 3);
    if (random_.Chance(0.3)) return;
    if (!features_.modes || random_.Chance(0.5)) {
      (*activity.mutable_demands())[Machine(machine)] = 1;
      return;
    }
    for (const int choice : {machine, machine + 1}) {
      v1::Mode& mode = *activity.add_modes();
      mode.set_id(Machine(choice));
      (*mode.mutable_demands())[mode.id()] = 1;
      Fill(*mode.mutable_duration());
    }
  }

  void Link(v1::Activity& first, const v1::Activity& second) {
    v1::Link& link = *problem_.add_links();
    link.set_predecessor(first.id());
    link.set_successor(second.id());
    link.set_calendar(AnyCalendar());
    link.set_min_lag(random_.Chance(0.3) ? random_.Uniform(0, 1.5) : 0);
    if (features_.foreseen_links && random_.Chance(0.5)) {
      link.set_foreseen(true);
      link.set_type(static_cast<v1::LinkType>(random_.Between(1, 4)));
      link.set_min_lag(random_.Uniform(-1.5, 1));
    } else if (features_.holds && random_.Chance(0.5)) {
      v1::Hold& hold = *first.add_holds();
      for (int m = 0; m < kMachines; ++m) hold.add_resources(Machine(m));
      hold.set_until(second.id());
      // Until its finish, the two could not use one machine.
      hold.set_end(second.has_duration() ? v1::Hold::END_START : v1::Hold::END_FINISH);
    } else if (features_.max_lags && !features_.calendars && random_.Chance(0.5)) {
      link.set_max_lag(link.min_lag() + random_.Uniform(1, 3));
    } else if (random_.Chance(0.2)) {
      link.set_type(v1::LINK_TYPE_START_TO_START);
    }
  }

  const ShopFeatures features_;
  Random& random_;
  v1::Problem problem_;
};

}  // namespace

v1::Problem RandomShop(int jobs, const ShopFeatures& features, Random& random) {
  return ShopMaker(features, random).Make(jobs);
}

ShopFloor::ShopFloor(const v1::Problem& problem, Random& random)
    : record_(problem),
      problem_(ToProblem(problem, {}).value()),
      finishes_(problem.activities_size(), kInfinity) {
  record_.set_now(0);
  for (int i = 0; i < problem.activities_size(); ++i) luck_.push_back(random.Uniform(0.01, 0.99));
}

bool ShopFloor::is_done() const {
  return std::ranges::all_of(record_.activities(), &v1::Activity::has_actual_finish);
}

void ShopFloor::Start(const std::string& id, const std::string& mode) {
  const int i = PositionOf(id);
  v1::Activity& activity = *record_.mutable_activities(i);
  EXPECT_FALSE(activity.has_actual_start()) << id << " is started twice";
  activity.set_actual_start(record_.now());
  activity.set_actual_mode(mode);
  if (!mode.empty()) {
    const std::vector<Mode>& choices = problem_.activity(i).modes;
    std::vector<int> modes = problem_.Modes();
    modes[i] = static_cast<int>(std::ranges::find(choices, mode, &Mode::id) - choices.begin());
    problem_ = problem_.InModes(modes);
  }
  if (problem_.can_take_time(i)) {
    finishes_[i] = problem_.timing().Finish(i, record_.now(), DurationOf(problem_, i));
  } else {
    activity.set_actual_finish(record_.now());
  }
}

bool ShopFloor::Advance(std::optional<double> time) {
  const double next = std::min(std::ranges::min(finishes_), time.value_or(kInfinity));
  if (next == kInfinity) return false;
  record_.set_now(next);
  for (int i = 0; i < record_.activities_size(); ++i) {
    if (finishes_[i] > next + problem_.instant()) continue;
    record_.mutable_activities(i)->set_actual_finish(next);
    finishes_[i] = kInfinity;
  }
  return true;
}

bool ShopFloor::IsInAnOverload(const std::string& id) const {
  return std::ranges::any_of(problem_.claims(PositionOf(id)), [&](const Claim& own) {
    int load = 0;
    for (int i = 0; i < problem_.activity_count(); ++i) {
      const Claim* claim = FindClaim(problem_.claims(i), own.resource);
      if (claim != nullptr && HasUnits(i, *claim)) load += claim->units;
    }
    return load > problem_.capacity(own.resource);
  });
}

Execution ShopFloor::Simulate(const v1::Plan& stated) const {
  Findings findings;
  const Plan plan = ToPlan(stated, problem_, UnknownIds::kRefuse, {}, "plan", findings);
  const Problem in_modes = problem_.InModes(plan.modes);
  std::vector<double> durations(in_modes.activity_count());
  for (int i = 0; i < in_modes.activity_count(); ++i) durations[i] = DurationOf(in_modes, i);
  if (!plan.dispatches()) return Execute(in_modes, plan.rules, durations);
  const std::vector<float> scenario(durations.begin(), durations.end());
  return Dispatcher(in_modes, plan, {}).Run(scenario.data(), /*stride=*/1);
}

int ShopFloor::PositionOf(const std::string& id) const {
  const auto& activities = record_.activities();
  return static_cast<int>(std::ranges::find(activities, id, &v1::Activity::id) -
                          activities.begin());
}

double ShopFloor::DurationOf(const Problem& in_modes, int activity) const {
  const double duration = in_modes.activity(activity).duration.Quantile(luck_[activity]);
  // A scenario's durations are floats.
  return in_modes.is_uncertain(activity) ? static_cast<float>(duration) : duration;
}

bool ShopFloor::HasUnits(int activity, const Claim& claim) const {
  const v1::Activity& holder = record_.activities(activity);
  const v1::Activity& last = record_.activities(claim.release.activity);
  const bool is_released =
      claim.release.end == End::kStart ? last.has_actual_start() : last.has_actual_finish();
  return holder.has_actual_start() && !(holder.has_actual_finish() && is_released);
}

}  // namespace ballast
