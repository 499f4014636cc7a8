#include "tests/fuzz/small_request.h"

#include <algorithm>
#include <array>
#include <string>

#include "absl/strings/str_cat.h"

namespace ballast {
namespace {

class ProblemMaker {
 public:
  ProblemMaker(ByteChoices& choices, Style style, v1::Problem& problem)
      : choices_(choices),
        problem_(problem),
        is_knotty_(style == Style::kKnotty),
        unit_(is_knotty_ ? choices.Among({1, 1, 0.1, 1.0 / 3})
                         : choices.Among({1, 1, 1, 0.1, 1.0 / 3, 3600, 1e-9, 1e9})),
        has_extremes_(!is_knotty_ && choices.OneIn(8)),
        is_certain_(!choices.OneIn(2)) {}

  void Make() {
    if (choices_.OneIn(4)) problem_.set_now(Time());
    if (choices_.OneIn(4)) problem_.set_deadline(4 * Time());
    for (int n = choices_.Below(is_knotty_ ? 2 : 4); n > 0; --n) AddResource();
    for (int n = is_knotty_ ? 2 + choices_.Below(3) : 1 + choices_.Below(7); n > 0; --n)
      AddActivity();
    for (int n = is_knotty_ ? 1 + choices_.Below(3) : choices_.Below(9); n > 0; --n) AddLink();
    if (is_certain_) return;
    for (int n = choices_.Below(3); n > 0; --n) AddCorrelation();
    for (int n = choices_.Below(3); n > 0; --n) AddRiskEvent();
  }

  // Gives the problem calendars, foreseen links and the fields of a shop.
  void AddMore() {
    if (unit_ <= 1 && !has_extremes_ && choices_.OneIn(2)) {
      problem_.set_time_unit("hours");
      problem_.set_start_date("2027-03-05T07:00");  // A Friday.
    }
    for (int n = choices_.Below(3); n > 0; --n) AddCalendar();
    for (v1::Resource& resource : *problem_.mutable_resources()) AddMore(resource);
    for (v1::Activity& activity : *problem_.mutable_activities()) AddMore(activity);
    for (v1::Link& link : *problem_.mutable_links()) AddMore(link);
    for (v1::RiskEvent& event : *problem_.mutable_risk_events()) {
      event.set_relative(unit_ <= 1 && !has_extremes_ && choices_.OneIn(3));
      event.set_touches_remaining(choices_.OneIn(2));
    }
    for (v1::Resource& resource : *problem_.mutable_resources()) {
      while (!resource.consumable() && choices_.OneIn(4)) AddAvailability(resource);
    }
  }

 private:
  // Mostly a small multiple of the unit, so that ties are common.
  double Time() {
    if (has_extremes_ && choices_.OneIn(8)) return choices_.Among({1e-12, 1e-6, 1e6, 2.5e11});
    return unit_ * choices_.Below(10);
  }

  std::string AnyActivity() {
    return problem_.activities(choices_.Below(problem_.activities_size())).id();
  }

  void PickActivities(google::protobuf::RepeatedPtrField<std::string>& ids) {
    for (const v1::Activity& activity : problem_.activities()) {
      if (choices_.OneIn(2)) *ids.Add() = activity.id();
    }
  }

  void Fill(v1::Distribution& duration) {
    if (is_certain_) return duration.set_fixed(Time());
    std::array<double, 3> times = {Time(), Time(), Time()};
    const auto set_moments = [&](auto* shape, double least_mean) {
      shape->set_mean(std::max(times[0], least_mean));
      shape->set_stddev(times[1] / 2);
    };
    const auto set_range = [&](auto* shape) {
      std::ranges::sort(times);
      shape->set_min(times[0]);
      shape->set_max(times[2]);
    };
    switch (const int kind = choices_.Below(7)) {
      case 0:
        return duration.set_fixed(times[0]);
      case 1:
        return set_moments(duration.mutable_normal(), 0);
      case 2:
        return set_moments(duration.mutable_lognormal(), unit_);
      case 3:
        return set_range(duration.mutable_uniform());
      case 4:
        for (const double time : times) {
          duration.mutable_discrete()->add_values(time);
          duration.mutable_discrete()->add_weights(choices_.Among({1, 2, 0, 1e-9}));
        }
        return;
      default:
        auto* points = kind == 5 ? duration.mutable_triangular() : duration.mutable_pert();
        set_range(points);
        points->set_mode(times[1]);
    }
  }

  void AddResource() {
    v1::Resource& resource = *problem_.add_resources();
    resource.set_id(absl::StrCat("r", problem_.resources_size()));
    resource.set_capacity(
        is_knotty_ ? 1 + choices_.Below(2)
                   : static_cast<int>(choices_.Among({1, 2, 3, 4, 5, 7, 0, 2147483647})));
  }

  void AddActivity() {
    v1::Activity& activity = *problem_.add_activities();
    activity.set_id(absl::StrCat("a", problem_.activities_size()));
    Fill(*activity.mutable_duration());
    for (const v1::Resource& resource : problem_.resources()) {
      const int capacity = resource.capacity();
      (*activity.mutable_demands())[resource.id()] = static_cast<int>(
          choices_.Among({0, 1, 1, capacity / 3.0, capacity / 2.0 + 0.5, 1.0 * capacity}));
    }
    if (choices_.OneIn(8)) activity.set_earliest_start(Time());
    if (choices_.OneIn(12)) activity.set_latest_start(3 * Time());
    if (choices_.OneIn(12)) activity.set_latest_finish(4 * Time());
    if (choices_.OneIn(12)) activity.set_due(3 * Time());
    if (problem_.has_now() && choices_.OneIn(3)) AddPast(activity);
  }

  void AddPast(v1::Activity& activity) {
    activity.set_actual_start(std::min(Time(), problem_.now()));
    if (choices_.OneIn(2)) {
      activity.set_actual_finish(std::min(activity.actual_start() + Time(), problem_.now()));
    } else if (choices_.OneIn(2)) {
      Fill(*activity.mutable_remaining());
    }
  }

  void AddLink() {
    v1::Link& link = *problem_.add_links();
    link.set_predecessor(AnyActivity());
    link.set_successor(AnyActivity());
    // Most cycles are infeasible, so most links lead onwards.
    if (!choices_.OneIn(8) && link.predecessor() >= link.successor()) {
      link.mutable_predecessor()->swap(*link.mutable_successor());
      if (link.predecessor() == link.successor()) return problem_.mutable_links()->RemoveLast();
    }
    link.set_type(static_cast<v1::LinkType>(choices_.Below(v1::LinkType_ARRAYSIZE)));
    const double sign = choices_.Among({0, 1, -1});
    link.set_min_lag(sign * Time());
    if (choices_.OneIn(3)) link.set_max_lag(link.min_lag() + (is_knotty_ ? 1 : 2) * Time());
  }

  void AddCorrelation() {
    v1::Correlation& correlation = *problem_.add_correlations();
    PickActivities(*correlation.mutable_activities());
    correlation.set_coefficient(choices_.Among({0.5, 0.1, 0, 1}));
  }

  void AddRiskEvent() {
    v1::RiskEvent& event = *problem_.add_risk_events();
    event.set_id(absl::StrCat("e", problem_.risk_events_size()));
    event.set_probability(choices_.Among({0.3, 0.01, 0, 1}));
    PickActivities(*event.mutable_activities());
    Fill(*event.mutable_delay());
  }

  void AddCalendar() {
    v1::Calendar& calendar = *problem_.add_calendars();
    calendar.set_id(absl::StrCat("c", problem_.calendars_size()));
    if (!problem_.start_date().empty() && choices_.OneIn(2)) {
      constexpr std::array kHours = {"07:00-12:00", "08:30-17:00", "22:00-06:00", "00:00-00:00"};
      v1::Calendar::WeeklyHours& shift = *calendar.add_week();
      shift.add_hours(kHours[choices_.Below(kHours.size())]);
      for (int day = 1 + choices_.Below(5); day <= v1::WEEKDAY_FRIDAY; ++day) {
        shift.add_days(static_cast<v1::Weekday>(day));
      }
    }
    for (int n = choices_.Below(3) + (is_knotty_ ? 1 : 0); n > 0; --n) {
      v1::Calendar::Break& off = *calendar.add_breaks();
      off.set_start((is_knotty_ ? 1 : 2) * Time());
      off.set_end(off.start() + Time());
    }
  }

  // Often none.
  std::string AnyCalendar() {
    const int k = choices_.Below(is_knotty_ ? 3 : 4);
    return k < problem_.calendars_size() ? problem_.calendars(k).id() : "";
  }

  void AddMore(v1::Resource& resource) {
    resource.set_calendar(AnyCalendar());
    resource.set_consumable(choices_.OneIn(8));
    if (resource.capacity() != 1 || resource.consumable() || !choices_.OneIn(2)) return;
    resource.set_default_changeover(Time());
    if (choices_.OneIn(2)) resource.set_initial_family("f0");
    v1::Resource::Changeover& changeover = *resource.add_changeovers();
    changeover.set_from("f0");
    changeover.set_to("f1");
    changeover.set_time(Time());
  }

  void AddAvailability(v1::Resource& resource) {
    v1::Resource::Availability& entry = *resource.add_availability();
    entry.set_capacity(choices_.Below(resource.changeovers().empty() ? 4 : 2));
    entry.set_calendar(AnyCalendar());
    if (!choices_.OneIn(3)) entry.set_start(Time());
    if (!choices_.OneIn(3)) entry.set_end(entry.start() + Time());
  }

  void AddMore(v1::Activity& activity) {
    activity.set_calendar(AnyCalendar());
    activity.set_on_break(
        static_cast<v1::Activity::OnBreak>(choices_.Below(v1::Activity::OnBreak_ARRAYSIZE)));
    activity.set_family(absl::StrCat("f", choices_.Below(2)));
    if (choices_.OneIn(3)) {
      activity.set_due(2 * Time());
      activity.set_weight(choices_.Among({1, 3, 0}));
    }
    if (!choices_.OneIn(4)) return;
    activity.add_modes()->set_id("usual");
    v1::Mode& other = *activity.add_modes();
    other.set_id("other");
    Fill(*other.mutable_duration());
    for (const v1::Resource& resource : problem_.resources()) {
      if (choices_.OneIn(3)) (*other.mutable_demands())[resource.id()] = 1;
    }
    if (activity.has_actual_start()) activity.set_actual_mode("usual");
  }

  void AddMore(v1::Link& link) {
    link.set_calendar(AnyCalendar());
    link.set_foreseen(choices_.OneIn(is_knotty_ ? 2 : 3));
    for (v1::Activity& activity : *problem_.mutable_activities()) {
      if (activity.id() != link.predecessor() || !activity.holds().empty() ||
          link.type() > v1::LINK_TYPE_FINISH_TO_START || link.min_lag() < 0 || !choices_.OneIn(2)) {
        continue;
      }
      v1::Hold& hold = *activity.add_holds();
      hold.set_until(link.successor());
      hold.set_end(choices_.OneIn(2) ? v1::Hold::END_START : v1::Hold::END_FINISH);
    }
  }

  ByteChoices& choices_;
  v1::Problem& problem_;
  const bool is_knotty_;
  const double unit_;
  const bool has_extremes_;
  const bool is_certain_;
};

void ChooseOptions(ByteChoices& choices, v1::SolveOptions& options) {
  options.set_seed(choices.Below(4));
  options.set_iterations(1 + choices.Below(30));
  options.set_risk(choices.Among({0.5, 0.1, 0.9}));  // A small risk takes many scenarios.
  if (choices.OneIn(4)) options.set_lag_risk(choices.Among({0, 0.2, 1}));
  options.set_bound(static_cast<v1::Bound>(choices.Below(v1::Bound_ARRAYSIZE)));
  if (!choices.OneIn(6)) {
    if (choices.OneIn(3)) options.set_objective(v1::OBJECTIVE_TARDINESS);
    if (choices.OneIn(3)) options.set_policy(v1::POLICY_DISPATCH);
    return;
  }
  options.set_method(v1::METHOD_PAPER);
  v1::PaperOptions& paper = *options.mutable_paper();
  paper.set_chaining(
      static_cast<v1::PaperOptions::Chaining>(choices.Below(v1::PaperOptions::Chaining_ARRAYSIZE)));
  paper.set_ordering_generation(choices.OneIn(2));
  paper.set_extra_iterations(choices.OneIn(2));
  paper.set_ordering_samples(1 + choices.Below(3));
}

}  // namespace

v1::SolveRequest SmallRequest(ByteChoices& choices, Style style) {
  v1::SolveRequest request;
  ChooseOptions(choices, *request.mutable_options());
  ProblemMaker maker(choices, style, *request.mutable_problem());
  maker.Make();
  if (!request.options().has_paper() && (style == Style::kKnotty || choices.OneIn(2)))
    maker.AddMore();
  return request;
}

}  // namespace ballast
