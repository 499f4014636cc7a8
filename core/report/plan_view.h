#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"

namespace ballast::report {

using Forecasts = std::vector<const v1::ActivityForecast*>;

// Looks things up in a result and its problem together. Both messages must outlive this.
class PlanView {
 public:
  PlanView(const v1::Problem& problem, const v1::Result& result);

  const v1::Problem& problem() const { return problem_; }
  const v1::Result& result() const { return result_; }
  bool has_plan() const { return result_.outcome() == v1::OUTCOME_PLAN_FOUND; }
  bool dispatches() const { return !result_.plan().priorities().empty(); }
  bool chooses() const { return result_.plan().has_choices(); }

  // Whether all the work that is left has a fixed duration.
  bool is_certain() const { return is_certain_; }

  // The chance with which dates are promised.
  double confidence() const { return 1 - result_.options().risk(); }

  // When the work that is left begins, and how long it is promised to take.
  double origin() const { return origin_; }
  double span() const { return result_.robust_makespan() - origin_; }

  // The activities that are shown, in the problem's order.
  const Forecasts& activities() const { return activities_; }

  // These return an empty message for what the problem or the result does not have.
  const v1::ActivityForecast& FindForecast(const std::string& id) const;
  const v1::Activity& FindActivity(const std::string& id) const;
  const v1::Resource& FindResource(const std::string& id) const;
  const v1::Link& FindLink(int position) const;

  // The activity's mode at nominal durations, and its demands in it by resource id, without zeros.
  const std::string& ModeIdOf(const std::string& id) const;
  const v1::Mode& FindMode(const std::string& id) const;
  std::map<std::string, int> DemandsOf(const std::string& id) const;

  // Also if its file says that it finished after the present.
  bool IsFinished(const std::string& id) const;

  // Whether its due date cannot be promised.
  bool IsLate(const v1::ActivityForecast& activity) const;

  // Unfinished activities that have a due date, the least likely to meet it first.
  Forecasts ActivitiesWithDueDates() const;

  // Those that save enough time to mention, the largest first.
  std::vector<const v1::Driver*> NotableDrivers() const;

  // When an activity finishes with this probability, if the result says. The activity that always
  // ends the project gets the project's figure, which is the same time from a larger sample.
  std::optional<double> FinishAt(const v1::ActivityForecast& activity, double probability) const;

  // Each link's two ends, as positions in the problem's activities.
  std::vector<std::pair<int, int>> LinkEnds() const;

 private:
  const v1::Problem& problem_;
  const v1::Result& result_;
  std::unordered_map<std::string, int> positions_;  // Of activities.
  std::unordered_map<std::string, const v1::ActivityForecast*> forecasts_;
  std::unordered_map<std::string, const v1::Resource*> resources_;
  Forecasts activities_;
  double origin_ = 0;
  bool is_certain_ = true;
};

// Whether the user wrote it, or a reader added it to carry a due date.
bool IsShown(const v1::ActivityForecast& activity);

// Whether it takes no time, other than by having started with no work left.
bool IsMilestone(const v1::ActivityForecast& activity);

// When the project finishes with this probability, if the curve reaches that far.
std::optional<double> FinishAt(const v1::MakespanForecast& curve, double probability);

// The finish at the result's own risk. The certified finish has a margin that depends on the time
// that its solve had, so two of those do not compare.
double EstimatedFinish(const v1::Result& result);

// Whether two probabilities differ only by rounding.
bool IsSameChance(double a, double b);

void SortByStart(Forecasts& activities);

}  // namespace ballast::report
