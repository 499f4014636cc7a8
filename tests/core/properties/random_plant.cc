#include "tests/core/properties/random_plant.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

constexpr int kMachines = 3;
constexpr int kPools = 2;

constexpr const char* kCalendarsOfPlant = R"({
  "startDate": "2027-03-01T06:00", "timeUnit": "hours",
  "calendars": [
    {"id": "days", "week": [{"days": ["MONDAY", "TUESDAY", "WEDNESDAY", "FRIDAY", "SUNDAY"],
                             "hours": ["07:00-12:00", "13:00-22:00"]}]},
    {"id": "repairs", "breaks": [{"start": 3, "end": 5}, {"start": 11, "end": 14}]}]})";

class PlantMaker {
 public:
  explicit PlantMaker(Random& random) : random_(random) {}

  v1::Problem Make() && {
    for (int r = 0; r < kMachines + kPools; ++r) AddResource(r < kMachines);
    for (int jobs = random_.Between(2, 7); jobs > 0; --jobs) {
      for (int step = 0, steps = random_.Between(1, 3); step < steps; ++step) {
        AddActivity(step);
        if (step > 0) LinkLastTwo();
      }
    }
    return std::move(problem_);
  }

 private:
  // Each plant has its own mix, so that a feature is often alone and often among many.
  double Mix(double chance) { return random_.Chance(0.5) ? chance : 0; }

  std::string AnyCalendar(double chance) {
    return !random_.Chance(chance) ? "" : random_.Chance(0.5) ? "days" : "repairs";
  }

  void AddResource(bool is_machine) {
    v1::Resource& resource = *problem_.add_resources();
    resource.set_id(absl::StrCat("r", problem_.resources_size() - 1));
    resource.set_capacity(is_machine ? 1 : random_.Between(3, 5));
    resource.set_calendar(AnyCalendar(calendars_));
    if (is_machine && random_.Chance(changeovers_)) {
      resource.set_default_changeover(random_.Between(1, 3));
      if (random_.Chance(0.5)) resource.set_initial_family("f0");
    }
    while (random_.Chance(is_machine ? shifts_ / 3 : shifts_) && resource.availability_size() < 3) {
      v1::Resource::Availability& entry = *resource.add_availability();
      entry.set_capacity(is_machine ? 0 : random_.Chance(0.5) ? 2 : random_.Between(0, 5));
      if (!is_machine) entry.set_calendar(AnyCalendar(0.5));
      entry.set_start(random_.Between(0, 8));
      random_.Chance(leaving_) ? entry.set_start(entry.start() + 10)
                               : entry.set_end(entry.start() + random_.Between(1, 12));
    }
  }

  void Fill(v1::Distribution& duration) {
    const int least = random_.Between(0, 3);
    if (random_.Chance(0.2)) return duration.set_fixed(least);
    duration.mutable_discrete()->add_values(least);
    duration.mutable_discrete()->add_values(least + 2 * random_.Between(1, 2));
  }

  template <typename Work>
  void AddDemands(Work& work, int step, double chance_of_pool) {
    // Jobs that go down the line can hold machines with no deadlock.
    if (random_.Chance(0.8))
      (*work.mutable_demands())[problem_.resources(is_line_ ? step : random_.Below(kMachines))
                                    .id()] = 1;
    for (int r = kMachines; r < kMachines + kPools; ++r) {
      if (random_.Chance(chance_of_pool))
        (*work.mutable_demands())[problem_.resources(r).id()] =
            random_.Chance(0.8) ? random_.Between(1, 2) : 3;
    }
  }

  void AddActivity(int step) {
    v1::Activity& activity = *problem_.add_activities();
    activity.set_id(absl::StrCat("a", problem_.activities_size() - 1));
    activity.set_family(absl::StrCat("f", random_.Below(3)));
    activity.set_calendar(AnyCalendar(calendars_));
    if (random_.Chance(unbroken_))
      activity.set_on_break(static_cast<v1::Activity::OnBreak>(random_.Between(2, 3)));
    if (random_.Chance(0.2)) activity.set_earliest_start(random_.Between(1, 8));
    if (random_.Chance(0.4)) activity.set_due(random_.Between(4, 20));
    Fill(*activity.mutable_duration());
    if (!random_.Chance(modes_)) return AddDemands(activity, step, 0.5);
    if (random_.Chance(0.1)) AddDemands(activity, step, 0);
    for (const char* id : {"x", "y"}) {
      v1::Mode& mode = *activity.add_modes();
      mode.set_id(id);
      Fill(*mode.mutable_duration());
      AddDemands(mode, step, 0.4);
    }
  }

  void LinkLastTwo() {
    v1::Activity& first = *problem_.mutable_activities(problem_.activities_size() - 2);
    v1::Link& link = *problem_.add_links();
    link.set_predecessor(first.id());
    link.set_successor(problem_.activities().rbegin()->id());
    link.set_calendar(AnyCalendar(calendars_));
    link.set_min_lag(std::max(0, random_.Between(-4, 2)));
    if (random_.Chance(holds_)) {
      v1::Hold& hold = *first.add_holds();
      hold.set_until(link.successor());
      hold.set_end(random_.Chance(0.8) ? v1::Hold::END_START : v1::Hold::END_FINISH);
      for (int r = 0; r < kMachines + (random_.Chance(0.2) ? 1 : 0); ++r)
        hold.add_resources(problem_.resources(r).id());
    } else if (random_.Chance(other_links_)) {
      link.set_type(static_cast<v1::LinkType>(random_.Between(1, 4)));
      link.set_min_lag(random_.Between(-2, 2));
      link.set_foreseen(random_.Chance(0.7));
    } else if (random_.Chance(other_links_)) {
      link.set_max_lag(link.min_lag() + random_.Between(2, 20));
    }
  }

  Random& random_;
  v1::Problem problem_ = Parsed<v1::Problem>(kCalendarsOfPlant);
  const double shifts_ = random_.Chance(0.8) ? 0.7 : 0;
  const double leaving_ = Mix(0.3);
  const double calendars_ = Mix(0.3);
  const double unbroken_ = Mix(0.4);
  const double modes_ = Mix(0.6);
  const double changeovers_ = Mix(0.7);
  const double holds_ = Mix(0.4);
  const double other_links_ = Mix(0.4);
  const bool is_line_ = random_.Chance(0.4);
};

}  // namespace

v1::Problem RandomPlant(Random& random) { return PlantMaker(random).Make(); }

}  // namespace ballast
