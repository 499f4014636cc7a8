#include "core/formats/benchmark/numbered_project.h"

#include <algorithm>

#include "core/findings/errors.h"

namespace ballast {
namespace {

std::string ResourceId(size_t index) { return absl::StrCat("R", index + 1); }

void AddActivityWithModes(int number, const NumberedJob& job, v1::Problem& problem) {
  v1::Activity& activity = *problem.add_activities();
  activity.set_id(absl::StrCat(number));
  for (const NumberedMode& stated : job.modes) {
    v1::Mode& mode = *activity.add_modes();
    mode.set_id(absl::StrCat(activity.modes_size()));
    mode.mutable_duration()->set_fixed(stated.duration);
    for (int k = 0; k < problem.resources_size(); ++k) {
      if (stated.demands[k] == 0) continue;
      (*mode.mutable_demands())[problem.resources(k).id()] = stated.demands[k];
    }
  }
}

// Even a job that takes no time spends its part of a budget.
bool IsDummy(const NumberedJob& job, int budgets) {
  const NumberedMode& mode = job.modes.front();
  return job.modes.size() == 1 && mode.duration == 0 &&
         std::ranges::count(std::span(mode.demands).last(budgets), 0) == budgets;
}

void AddBudgets(std::span<const int> capacities, v1::Problem& problem) {
  for (size_t k = 0; k < capacities.size(); ++k) {
    v1::Resource& resource = *problem.add_resources();
    resource.set_id(absl::StrCat("N", k + 1));
    resource.set_capacity(capacities[k]);
    resource.set_consumable(true);
  }
}

}  // namespace

absl::Status CheckCounts(int line, int64_t activities, int resources, const Limits& limits) {
  if (activities < 0 || resources < 0) return BadLine(line, "a count is too small");
  absl::Status status = CheckLimit(activities, limits.max_activities, "activities");
  status.Update(CheckLimit(resources, limits.max_resources, "resources"));
  return At(absl::StrCat("line ", line), status);
}

absl::Status CheckRowStart(const NumberRow& row, const char* noun, int number) {
  if (row.size() < kLeadingColumns || row[0] != number) {
    return BadLine(row.line, "expected a row for ", noun, " ", number);
  }
  return absl::OkStatus();
}

void AddResources(std::span<const int> capacities, v1::Problem& problem) {
  for (size_t k = 0; k < capacities.size(); ++k) {
    v1::Resource& resource = *problem.add_resources();
    resource.set_id(ResourceId(k));
    resource.set_capacity(capacities[k]);
  }
}

void AddActivity(int number, int duration, std::span<const int> demands, v1::Problem& problem) {
  v1::Activity& activity = *problem.add_activities();
  activity.set_id(absl::StrCat(number));
  activity.mutable_duration()->set_fixed(duration);
  for (size_t k = 0; k < demands.size(); ++k) {
    if (demands[k] != 0) (*activity.mutable_demands())[ResourceId(k)] = demands[k];
  }
}

void AddLink(int predecessor, int successor, v1::LinkType type, int min_lag, v1::Problem& problem) {
  v1::Link& link = *problem.add_links();
  link.set_predecessor(absl::StrCat(predecessor));
  link.set_successor(absl::StrCat(successor));
  link.set_type(type);
  link.set_min_lag(min_lag);
}

absl::StatusOr<v1::Problem> ProjectOf(std::span<const NumberedJob> jobs,
                                      std::span<const int> capacities, int budgets,
                                      const Limits& limits) {
  const int count = std::ssize(jobs);
  bool has_source = count > 0 && IsDummy(jobs.front(), budgets);
  const bool has_sink =
      count > 1 && IsDummy(jobs.back(), budgets) && jobs.back().successors.empty();
  for (const NumberedJob& job : jobs) {
    for (const int successor : job.successors) {
      if (successor < 1 || successor > count) {
        return BadLine(job.line, "successor ", successor, " is not between 1 and ", count);
      }
      if (successor == 1) has_source = false;
    }
  }
  const int first = has_source ? 2 : 1;
  const int last = has_sink ? count - 1 : count;

  v1::Problem problem;
  AddResources(capacities.first(capacities.size() - budgets), problem);
  AddBudgets(capacities.last(budgets), problem);
  const bool has_modes = budgets > 0 || std::ranges::any_of(jobs, [](const NumberedJob& job) {
                           return job.modes.size() > 1;
                         });
  for (int number = first; number <= last; ++number) {
    const NumberedJob& job = jobs[number - 1];
    has_modes ? AddActivityWithModes(number, job, problem)
              : AddActivity(number, job.modes[0].duration, job.modes[0].demands, problem);
    for (const int successor : job.successors) {
      if (successor > last) continue;
      BALLAST_RETURN_IF_ERROR(CheckLimit(problem.links_size() + 1, limits.max_links, "links"));
      AddLink(number, successor, v1::LINK_TYPE_FINISH_TO_START, 0, problem);
    }
  }
  return problem;
}

}  // namespace ballast
