#include "core/report/plan_view.h"

#include <algorithm>
#include <cmath>

#include "proto/accessors.h"

namespace ballast::report {
namespace {

bool IsFixed(const v1::Distribution& time) {
  return time.has_fixed() || time.kind_case() == v1::Distribution::KIND_NOT_SET;
}

bool IsFixed(const v1::Activity& activity, const v1::Mode& mode) {
  if (activity.has_actual_finish()) return true;
  if (activity.has_remaining()) return IsFixed(activity.remaining());
  return IsFixed(mode.has_duration() ? mode.duration() : activity.duration());
}

}  // namespace

PlanView::PlanView(const v1::Problem& problem, const v1::Result& result)
    : problem_(problem), result_(result), is_certain_(problem.risk_events().empty()) {
  for (const v1::Resource& resource : problem.resources()) resources_[resource.id()] = &resource;
  for (const v1::ActivityForecast& forecast : result.activities()) {
    forecasts_[forecast.id()] = &forecast;
    if (IsShown(forecast)) activities_.push_back(&forecast);
  }
  for (int i = 0; i < problem.activities_size(); ++i) {
    const v1::Activity& activity = problem.activities(i);
    positions_[activity.id()] = i;
    is_certain_ = is_certain_ && IsFixed(activity, FindMode(activity.id()));
  }
  const auto first =
      std::ranges::min_element(activities_, {}, &v1::ActivityForecast::nominal_start);
  origin_ = std::max(problem.now(), first == activities_.end() ? 0 : (*first)->nominal_start());
}

const v1::ActivityForecast& PlanView::FindForecast(const std::string& id) const {
  const auto found = forecasts_.find(id);
  return found == forecasts_.end() ? v1::ActivityForecast::default_instance() : *found->second;
}

const v1::Activity& PlanView::FindActivity(const std::string& id) const {
  const auto found = positions_.find(id);
  return found == positions_.end() ? v1::Activity::default_instance()
                                   : problem_.activities(found->second);
}

const v1::Resource& PlanView::FindResource(const std::string& id) const {
  const auto found = resources_.find(id);
  return found == resources_.end() ? v1::Resource::default_instance() : *found->second;
}

const v1::Link& PlanView::FindLink(int position) const {
  const bool exists = position >= 0 && position < problem_.links_size();
  return exists ? problem_.links(position) : v1::Link::default_instance();
}

const std::string& PlanView::ModeIdOf(const std::string& id) const {
  const auto chosen = result_.plan().modes().find(id);
  return chosen == result_.plan().modes().end() ? FindForecast(id).mode() : chosen->second;
}

const v1::Mode& PlanView::FindMode(const std::string& id) const {
  const auto& modes = FindActivity(id).modes();
  const auto found = std::ranges::find(modes, ModeIdOf(id), &v1::Mode::id);
  return found == modes.end() ? v1::Mode::default_instance() : *found;
}

std::map<std::string, int> PlanView::DemandsOf(const std::string& id) const {
  std::map<std::string, int> demands;
  for (const auto* stated : {&FindActivity(id).demands(), &FindMode(id).demands()}) {
    for (const auto& [resource, units] : *stated) {
      if (units > 0) demands[resource] += units;
    }
  }
  return demands;
}

bool PlanView::IsFinished(const std::string& id) const { return HasFinished(FindActivity(id)); }

bool PlanView::IsLate(const v1::ActivityForecast& activity) const {
  return activity.has_due_probability() && activity.due_probability() < confidence() &&
         !IsFinished(activity.id());
}

Forecasts PlanView::ActivitiesWithDueDates() const {
  Forecasts activities = activities_;
  std::erase_if(activities, [&](const v1::ActivityForecast* activity) {
    return !activity->has_due_probability() || IsFinished(activity->id());
  });
  std::ranges::stable_sort(activities, {}, [&](const v1::ActivityForecast* activity) {
    return std::pair(activity->due_probability(),
                     FindActivity(activity->id()).due() - activity->finish().p50());
  });
  return activities;
}

std::vector<const v1::Driver*> PlanView::NotableDrivers() const {
  constexpr double kLeastShare = 0.02;  // Of the largest saving. Less is sampling noise.
  std::vector<const v1::Driver*> drivers;
  for (const v1::Driver& driver : result_.drivers()) {
    if (driver.time_saved() > kLeastShare * result_.drivers(0).time_saved()) {
      drivers.push_back(&driver);
    }
  }
  return drivers;
}

std::optional<double> PlanView::FinishAt(const v1::ActivityForecast& activity,
                                         double probability) const {
  const bool is_promise = IsSameChance(probability, confidence());
  if (activity.criticality() == 1 && activity.nominal_finish() == result_.nominal_makespan()) {
    if (is_promise && result_.bound() == v1::BOUND_SIMULATED) return result_.robust_makespan();
    if (const auto time = report::FinishAt(result_.makespan(), probability)) return time;
  }
  // A server of release 1.0 leaves `robust_finish` and `p80` at 0.
  const v1::TimeQuantiles& finish = activity.finish();
  for (const auto& [chance, time] : {std::pair(confidence(), activity.robust_finish()),
                                     {0.5, finish.p50()},
                                     {0.8, finish.p80()},
                                     {0.9, finish.p90()}}) {
    if (IsSameChance(chance, probability) && (time > 0 || finish.p90() == 0)) return time;
  }
  return std::nullopt;
}

std::vector<std::pair<int, int>> PlanView::LinkEnds() const {
  std::vector<std::pair<int, int>> ends;
  for (const v1::Link& link : problem_.links()) {
    ends.emplace_back(positions_.at(link.predecessor()), positions_.at(link.successor()));
  }
  return ends;
}

bool IsShown(const v1::ActivityForecast& activity) {
  return !activity.imported().synthetic() || activity.has_due_probability();
}

bool IsMilestone(const v1::ActivityForecast& activity) {
  return activity.nominal_start() == activity.nominal_finish() &&
         !activity.imported().has_actual_start();
}

std::optional<double> FinishAt(const v1::MakespanForecast& curve, double probability) {
  const v1::Quantile* below = nullptr;
  for (const v1::Quantile& point : curve.quantiles()) {
    if (IsSameChance(point.probability(), probability)) return point.time();
    if (point.probability() > probability) {
      if (below == nullptr) break;
      return std::lerp(
          below->time(), point.time(),
          (probability - below->probability()) / (point.probability() - below->probability()));
    }
    below = &point;
  }
  return std::nullopt;
}

double EstimatedFinish(const v1::Result& result) {
  return FinishAt(result.makespan(), 1 - result.options().risk())
      .value_or(result.robust_makespan());
}

bool IsSameChance(double a, double b) { return std::abs(a - b) < 1e-9; }

void SortByStart(Forecasts& activities) {
  std::ranges::stable_sort(activities, {}, [](const v1::ActivityForecast* activity) {
    return std::pair(activity->nominal_start(), activity->nominal_finish());
  });
}

}  // namespace ballast::report
