#include "core/formats/planning/assignments.h"

#include <algorithm>
#include <map>

namespace ballast::planning {
namespace {

// The tools round units and rates, so a length that comes from them may fall this far short.
constexpr double kAlmostAll = 0.99;

double HoursOf(const Assignment& assignment, const Timekeeper& keeper) {
  if (!assignment.span) return assignment.work.hours;
  return keeper.Between(assignment.work.calendar, keeper.TimeOf(assignment.span->first, 0),
                        keeper.TimeOf(assignment.span->second, 0));
}

}  // namespace

std::vector<Stint> StintsOf(const ToolTask& task, const ToolFile& file, const Timekeeper& keeper) {
  std::map<std::string, double> ends;  // By calendar.
  for (const Assignment& assignment : task.assignments) {
    if (!assignment.drives) continue;
    double& end = ends[assignment.work.calendar];
    end = std::max(end, assignment.lag + HoursOf(assignment, keeper));
  }
  if (ends.empty()) return {task.work};
  std::vector<Stint> stints;
  double sum = 0;
  for (const auto& [calendar, hours] : ends) {
    stints.push_back({calendar, hours});
    sum += hours;
  }
  // MS Project's duration is the time in which any of them works. Where theirs do not come to that,
  // the file's work is not to be trusted.
  if (file.tool == ToolFile::Tool::kMsProject && sum < task.work.hours) {
    std::ranges::max_element(stints, {}, &Stint::hours)->hours = task.work.hours;
  }
  return stints;
}

std::vector<Part> PartsOf(const ToolTask& task, const Stint& deciding, const Timekeeper& keeper) {
  std::vector<Part> parts;
  if (deciding.hours == 0) return parts;
  for (const Assignment& assignment : task.assignments) {
    const bool is_parallel = assignment.drives && assignment.work.calendar != deciding.calendar;
    const double hours = HoursOf(assignment, keeper);
    const Stint work = is_parallel
                           ? Stint{assignment.work.calendar, hours}
                           : Stint{deciding.calendar,
                                   std::min(hours, std::max(0.0, deciding.hours - assignment.lag))};
    parts.push_back({&assignment,
                     absl::StrCat(task.activity.id(), " (assignment ", parts.size() + 1, ")"), work,
                     !is_parallel && work.hours >= kAlmostAll * deciding.hours, is_parallel});
  }
  std::erase_if(parts, [](const Part& part) { return part.work.hours == 0; });
  return parts;
}

}  // namespace ballast::planning
