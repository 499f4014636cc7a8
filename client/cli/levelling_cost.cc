#include "client/cli/levelling_cost.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/clock.h"
#include "client/report/numbers.h"
#include "client/report/plan_view.h"
#include "proto/accessors.h"

namespace ballast::cli {
namespace {

constexpr const char* kLevellingTopic = "Levelling";
constexpr double kStudyShare = 0.35;     // Of the time limit.
constexpr double kShortestSolve = 0.05;  // Seconds.
constexpr double kAmpleSolve = 0.5;      // Seconds, unless the first solve took far longer.
constexpr size_t kMostResourcesTried = 3;
constexpr double kLeastCriticality = 0.01;
constexpr double kLeastSaving = 1;  // Hours, in which a planning file's problem counts.

// The finish at the risk asked for, as estimated. The certified one has a margin that depends on
// the time that its solve had, so two of those do not compare.
double EstimatedFinish(const v1::Result& result) {
  return report::FinishAt(result.makespan(), 1 - result.options().risk())
      .value_or(result.robust_makespan());
}

int DemandOf(const v1::Activity& activity, const std::string& resource) {
  const auto demand = activity.demands().find(resource);
  return demand != activity.demands().end() ? demand->second : 0;
}

// The positions of the resources for which critical work waits, the most awaited first. An edge is
// put down to those that are too full for its successor as its predecessor ends.
std::vector<int> AwaitedResources(const v1::Problem& problem, const v1::Result& result) {
  std::unordered_map<std::string, int> positions;
  std::map<std::string, std::vector<int>> users;
  for (int i = 0; i < problem.activities_size(); ++i) {
    positions[problem.activities(i).id()] = i;
    for (const auto& demand : problem.activities(i).demands()) users[demand.first].push_back(i);
  }
  const auto is_full = [&](const v1::Resource& resource, int first, int second) {
    const double time = result.activities(first).nominal_finish();
    int64_t load = DemandOf(problem.activities(second), resource.id());
    for (const int i : users[resource.id()]) {
      const v1::ActivityForecast& other = result.activities(i);
      if (other.nominal_start() >= time || other.nominal_finish() < time) continue;
      load += DemandOf(problem.activities(i), resource.id());
    }
    return load > resource.capacity();
  };
  std::map<int, std::pair<double, double>> weights;  // Of the edges where it is full, and of all.
  for (const v1::Edge& edge : result.plan().edges()) {
    const int first = positions[edge.predecessor()];
    const int second = positions[edge.successor()];
    const double weight =
        std::min(result.activities(first).criticality(), result.activities(second).criticality());
    for (int r = 0; r < problem.resources_size() && weight >= kLeastCriticality; ++r) {
      const v1::Resource& resource = problem.resources(r);
      const auto needs = [&](int i) { return DemandOf(problem.activities(i), resource.id()) > 0; };
      if (!needs(first) || !needs(second)) continue;
      weights[r].first += is_full(resource, first, second) ? weight : 0;
      weights[r].second += weight;
    }
  }
  std::vector<int> awaited;
  awaited.reserve(weights.size());
  for (const auto& entry : weights) awaited.push_back(entry.first);
  std::ranges::stable_sort(awaited, std::greater(), [&](int r) { return weights[r]; });
  return awaited;
}

std::string Roughly(double hours) {
  const bool is_short = hours < 24;
  const auto count = std::llround(is_short ? hours : hours / 24);
  return is_short ? FormatCount(count, "hour", "hours") : FormatCount(count, "day", "days");
}

// "Masons (MS, limit 10)".
std::string NameWithLimit(const v1::Resource& resource, int scale) {
  const bool is_named = !resource.name().empty() && resource.name() != resource.id();
  return absl::StrCat(is_named ? resource.name() : resource.id(), " (",
                      is_named ? resource.id() + ", " : "", "limit ",
                      1.0 * resource.capacity() / scale, ")");
}

}  // namespace

LevellingCost::LevellingCost(const Client& client, const v1::PlanningFile& file,
                             v1::SolveRequest& request)
    : client_(client), file_(file), request_(request) {
  if (!request.options().has_time_limit()) return;
  const double seconds = InSeconds(request.options().time_limit());
  deadline_ = absl::Now() + absl::Seconds(seconds);
  *request.mutable_options()->mutable_time_limit() = ToDuration((1 - kStudyShare) * seconds);
}

Fact LevellingCost::Describe(const v1::Result& result, const std::stop_token& stop) const {
  const v1::Problem& problem = request_.problem();
  const std::string subject =
      absl::StrCat("Keeping within the limits of ",
                   FormatCount(problem.resources_size(), "resource", "resources"));
  std::vector<int> awaited = AwaitedResources(problem, result);
  if (awaited.empty()) {
    return {kLevellingTopic, subject + " costs nothing: no critical work waits for one."};
  }
  awaited.resize(std::min(awaited.size(), kMostResourcesTried));
  int solves_left = static_cast<int>(awaited.size()) + 1;

  v1::SolveRequest unlimited = request_;
  unlimited.mutable_problem()->clear_resources();
  for (v1::Activity& activity : *unlimited.mutable_problem()->mutable_activities()) {
    activity.clear_demands();
  }
  const std::optional<double> cost = SavingOf(std::move(unlimited), result, solves_left--, stop);
  if (cost && *cost < kLeastSaving) return {kLevellingTopic, subject + " costs nothing."};

  std::vector<std::string> names;
  std::vector<std::string> savings;
  std::vector<std::string> without_saving;
  for (const int r : awaited) {
    v1::SolveRequest relieved = request_;
    v1::Resource& resource = *relieved.mutable_problem()->mutable_resources(r);
    const auto stated = file_.unit_scales().find(resource.id());
    const int scale = stated != file_.unit_scales().end() ? stated->second : 1;
    const std::string id = resource.id();
    names.push_back(NameWithLimit(resource, scale));
    resource.set_capacity(resource.capacity() + scale);
    const std::optional<double> saving = SavingOf(std::move(relieved), result, solves_left--, stop);
    if (!saving) continue;
    if (*saving < kLeastSaving) {
      without_saving.push_back(id);
    } else {
      savings.push_back(
          absl::StrCat(Roughly(std::min(*saving, cost.value_or(*saving))), " for ", id));
    }
  }
  std::string text =
      cost ? absl::StrCat(subject, " costs about ", Roughly(*cost), " on the calendar. ") : "";
  absl::StrAppend(&text, "Critical work waits most for ", absl::StrJoin(names, ", then "), ".");
  if (!savings.empty()) {
    absl::StrAppend(&text, " One more unit would save at least ", absl::StrJoin(savings, "; "),
                    ".");
  }
  if (!without_saving.empty()) {
    absl::StrAppend(&text, " No saving was found from one more unit of ",
                    absl::StrJoin(without_saving, " or "), ".");
  }
  const size_t measured = savings.size() + without_saving.size();
  if (measured > 0) text += " A full search with --capacity may save more.";
  if (!cost || measured < names.size()) text += " There was no time to measure more.";
  return {kLevellingTopic, text};
}

std::optional<double> LevellingCost::SavingOf(v1::SolveRequest changed, const v1::Result& result,
                                              int solves_left, const std::stop_token& stop) const {
  const double seconds =
      std::min(absl::ToDoubleSeconds(deadline_ - absl::Now()) / solves_left,
               std::max(kAmpleSolve, kStudyShare * InSeconds(result.search().elapsed())));
  if (seconds < kShortestSolve || stop.stop_requested()) return std::nullopt;
  v1::SolveOptions& options = *changed.mutable_options();
  // An earlier plan's edges keep the old limits, and a short search undoes few of them.
  options.clear_start_from();
  *options.mutable_time_limit() = ToDuration(seconds);
  options.set_seed(result.options().seed());
  const absl::StatusOr<v1::Job> job = client_.Solve(changed, {}, stop);
  if (!job.ok() || job->result().outcome() != v1::OUTCOME_PLAN_FOUND || stop.stop_requested()) {
    return std::nullopt;
  }
  return EstimatedFinish(result) - EstimatedFinish(job->result());
}

}  // namespace ballast::cli
