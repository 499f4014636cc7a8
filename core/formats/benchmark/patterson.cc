#include "core/formats/benchmark/patterson.h"

#include "core/findings/errors.h"
#include "core/formats/benchmark/numbered_project.h"

namespace ballast {
namespace {

absl::StatusOr<NumberedJob> ReadJob(NumberStream& stream, int number, int resources) {
  const std::string what = absl::StrCat("activity ", number);
  BALLAST_ASSIGN_OR_RETURN(const auto figures, stream.Take(resources + 2, what));
  NumberedJob job{.line = stream.line(),
                  .modes = {{figures.front(), {figures.begin() + 1, figures.end() - 1}}}};
  BALLAST_ASSIGN_OR_RETURN(job.successors,
                           stream.Take(figures.back(), "the successors of " + what));
  return job;
}

}  // namespace

absl::StatusOr<v1::Problem> ReadPatterson(Lines lines, const Limits& limits) {
  NumberStream stream(lines);
  BALLAST_ASSIGN_OR_RETURN(const auto counts,
                           stream.Take(2, "the counts of activities and resources"));
  BALLAST_RETURN_IF_ERROR(CheckCounts(stream.line(), counts[0] - 2, counts[1], limits));
  BALLAST_ASSIGN_OR_RETURN(const auto capacities, stream.Take(counts[1], "the capacities"));
  std::vector<NumberedJob> jobs;
  for (int number = 1; number <= counts[0]; ++number) {
    BALLAST_ASSIGN_OR_RETURN(jobs.emplace_back(), ReadJob(stream, number, counts[1]));
  }
  BALLAST_RETURN_IF_ERROR(stream.ExpectEnd());
  return ProjectOf(jobs, capacities, /*budgets=*/0, limits);
}

}  // namespace ballast
