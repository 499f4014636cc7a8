#include "tests/support/factory_problem.h"

#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace ballast {
namespace {

constexpr double kDay = 1440;
constexpr double kWorkingWeek = 5 * kDay;
constexpr int kOrdersInAWeek = 160;
constexpr int kFamilies = 6;
constexpr double kSpread = 0.3;

struct Group {
  const char* name;
  int machines;
  double share;  // Of the orders.
  double load;
  double changeover;
  const char* calendar = "plant";
};

constexpr std::array<Group, 7> kGroups = {{{"saw", 2, 0.8, 0.55, 0},
                                           {"lathe", 5, 0.85, 0.72, 35},
                                           {"mill", 4, 0.7, 0.7, 40},
                                           {"drill", 2, 0.4, 0.5, 0},
                                           {"grinder", 2, 0.35, 0.45, 0, "days"},
                                           {"tank", 2, 0.3, 0.45, 30},
                                           {"packer", 3, 1, 0.4, 0}}};

void AddCalendar(const char* id, const char* hours, v1::Problem& problem) {
  v1::Calendar& calendar = *problem.add_calendars();
  calendar.set_id(id);
  v1::Calendar::WeeklyHours& week = *calendar.add_week();
  week.add_hours(hours);
  for (int day = v1::WEEKDAY_MONDAY; day <= v1::WEEKDAY_FRIDAY; ++day)
    week.add_days(static_cast<v1::Weekday>(day));
}

void AddMachines(const Group& group, v1::Problem& problem, Random& random) {
  for (int m = 0; m < group.machines; ++m) {
    v1::Resource& machine = *problem.add_resources();
    machine.set_id(absl::StrCat(group.name, m));
    machine.set_capacity(1);
    machine.set_calendar(group.calendar);
    for (int pair = 0; group.changeover > 0 && pair < kFamilies * kFamilies; ++pair) {
      if (pair / kFamilies == pair % kFamilies) continue;
      v1::Resource::Changeover& changeover = *machine.add_changeovers();
      changeover.set_from(absl::StrCat("F", pair / kFamilies));
      changeover.set_to(absl::StrCat("F", pair % kFamilies));
      changeover.set_time(std::round(group.changeover * random.Uniform(0.5, 1.5)));
    }
  }
}

// Returns its last operation, which is due `allowance` times its work after `release`.
v1::Activity& AddOrder(const std::string& name, double release, double allowance,
                       v1::Problem& problem, Random& random) {
  const bool is_crewed = problem.resources().rbegin()->id() == "operators";
  const std::string family = absl::StrCat("F", random.Below(kFamilies));
  v1::Activity* last = nullptr;
  double work = 0;
  for (const Group& group : kGroups) {
    if (!random.Chance(group.share)) continue;
    const double mean = group.load * group.machines * kWorkingWeek /
                        (kOrdersInAWeek * group.share) * random.Uniform(0.4, 1.6);
    work += mean;
    v1::Activity& step = *problem.add_activities();
    step.set_id(absl::StrCat(name, ".", group.name));
    step.set_family(family);
    if (is_crewed) (*step.mutable_demands())["operators"] = 1;
    for (int m = 0; m < group.machines; ++m) {
      v1::Mode& mode = *step.add_modes();
      mode.set_id(absl::StrCat("way ", m));
      (*mode.mutable_demands())[absl::StrCat(group.name, m)] = 1;
      v1::Distribution::Lognormal& duration = *mode.mutable_duration()->mutable_lognormal();
      duration.set_mean(mean * random.Uniform(0.9, 1.2));
      duration.set_stddev(kSpread * duration.mean());
    }
    if (last == nullptr) {
      step.set_earliest_start(release);
    } else {
      v1::Link& link = *problem.add_links();
      link.set_predecessor(last->id());
      link.set_successor(step.id());
    }
    if (is_crewed && last != nullptr && last->id().ends_with("tank")) {
      v1::Hold& hold = *last->add_holds();
      for (const char* tank : {"tank0", "tank1"}) hold.add_resources(tank);
      hold.set_until(step.id());
      hold.set_end(v1::Hold::END_START);
    }
    last = &step;
  }
  const double due = release + 120 + allowance * work;
  v1::Activity& end = *problem.mutable_activities()->rbegin();
  end.set_due(due + std::floor(due / kWorkingWeek) * 2 * kDay);
  return end;
}

}  // namespace

v1::Problem FactoryProblem(int orders, bool is_crewed, Random& random) {
  v1::Problem problem;
  problem.set_time_unit("minutes");
  problem.set_start_date("2027-03-01T06:00");
  AddCalendar("plant", "06:00-06:00", problem);
  AddCalendar("days", "06:00-22:00", problem);
  for (const Group& group : kGroups) AddMachines(group, problem, random);
  if (is_crewed) {
    v1::Resource& operators = *problem.add_resources();
    operators.set_id("operators");
    operators.set_capacity(7);
    operators.add_availability()->set_calendar("days");
    operators.mutable_availability(0)->set_capacity(16);
  }
  for (int order = 0; order < orders; ++order) {
    const double release = random.Chance(0.15) ? 0 : random.Below(5400 * orders / kOrdersInAWeek);
    AddOrder(absl::StrCat("O", order), release, random.Uniform(1.3, 4), problem, random)
        .set_weight(random.Chance(0.2) ? 4 : 1);
  }
  return problem;
}

std::string AddRushOrder(v1::Problem& factory, Random& random) {
  v1::Activity& last = AddOrder(absl::StrCat("rush", factory.activities_size()), factory.now(),
                                /*allowance=*/1.3, factory, random);
  last.set_weight(10);
  return last.id();
}

}  // namespace ballast
