#include "core/formats/benchmark/progen_max.h"

#include "core/findings/errors.h"
#include "core/formats/benchmark/numbered_project.h"

namespace ballast {
namespace {

absl::Status CheckSingleMode(const NumberRow& row, int activity) {
  BALLAST_RETURN_IF_ERROR(CheckRowStart(row, "activity", activity));
  if (row[1] == 1) return absl::OkStatus();
  return BadLine(row.line, "multi-mode files are not supported in this format");
}

absl::StatusOr<NumberRow> ReadArcs(RowReader& reader, int activity) {
  BALLAST_ASSIGN_OR_RETURN(NumberRow row,
                           reader.Next(absl::StrCat("the successors of activity ", activity)));
  BALLAST_RETURN_IF_ERROR(CheckSingleMode(row, activity));
  if (row.size() != kLeadingColumns + 2 * int64_t{row[2]}) {
    return BadLine(row.line, "expected ", row[2], " successors and as many lags, but found ",
                   row.size() - kLeadingColumns, " numbers");
  }
  return row;
}

absl::Status AddArc(int from, int to, int lag, v1::Problem& problem) {
  const int sink = problem.activities_size() + 1;
  if (to < 0 || to > sink) return BadInput("successor ", to, " is not between 0 and ", sink);
  if (from == sink) return BadInput("an arc that leaves the dummy sink is not supported");
  v1::Activity* tail = from == 0 ? nullptr : problem.mutable_activities(from - 1);
  if (to == sink || (from == 0 && to == 0)) {
    if (lag <= (tail == nullptr ? 0 : tail->duration().fixed())) return absl::OkStatus();
    return BadInput("a lag to a dummy that is longer than the activity is not supported");
  }
  if (from == 0) {
    v1::Activity& head = *problem.mutable_activities(to - 1);
    if (lag > head.earliest_start()) head.set_earliest_start(lag);
  } else if (to == 0) {
    const double latest = 0.0 - lag;
    if (!tail->has_latest_start() || latest < tail->latest_start()) tail->set_latest_start(latest);
  } else {
    AddLink(from, to, v1::LINK_TYPE_START_TO_START, lag, problem);
  }
  return absl::OkStatus();
}

absl::Status AddArcs(const NumberRow& row, const Limits& limits, v1::Problem& problem) {
  const int count = row[2];
  for (int k = kLeadingColumns; k < kLeadingColumns + count; ++k) {
    BALLAST_RETURN_IF_ERROR(AddArc(row[0], row[k], row[k + count], problem));
    BALLAST_RETURN_IF_ERROR(CheckLimit(problem.links_size(), limits.max_links, "links"));
  }
  return absl::OkStatus();
}

absl::Status ReadActivities(RowReader& reader, int count, int resources, v1::Problem& problem) {
  for (int i = 0; i <= count + 1; ++i) {
    const std::string what = absl::StrCat("the duration and demands of activity ", i);
    BALLAST_ASSIGN_OR_RETURN(const NumberRow row, reader.Next(what, kLeadingColumns + resources));
    BALLAST_RETURN_IF_ERROR(CheckSingleMode(row, i));
    if (i >= 1 && i <= count) {
      AddActivity(i, row[2], std::span(row.numbers).subspan(kLeadingColumns), problem);
    } else if (row[2] != 0) {
      return BadLine(row.line, "activity ", i, " is a dummy, so its duration must be 0");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::Problem> ReadProgenMax(Lines lines, const Limits& limits) {
  RowReader reader(lines);
  BALLAST_ASSIGN_OR_RETURN(const NumberRow counts,
                           reader.Next("the counts of activities and resources", 4));
  if (counts[2] != 0 || counts[3] != 0) {
    return BadLine(counts.line, "non-renewable resources (multi-mode files) are not supported");
  }
  BALLAST_RETURN_IF_ERROR(CheckCounts(counts.line, counts[0], counts[1], limits));

  std::vector<NumberRow> arcs;
  for (int i = 0; i <= counts[0] + 1; ++i) {
    BALLAST_ASSIGN_OR_RETURN(arcs.emplace_back(), ReadArcs(reader, i));
  }
  v1::Problem problem;
  BALLAST_RETURN_IF_ERROR(ReadActivities(reader, counts[0], counts[1], problem));
  if (counts[1] > 0) {
    BALLAST_ASSIGN_OR_RETURN(const NumberRow capacities, reader.Next("the capacities", counts[1]));
    AddResources(capacities.numbers, problem);
  }
  BALLAST_RETURN_IF_ERROR(reader.ExpectEnd());
  for (const NumberRow& row : arcs) {
    BALLAST_RETURN_IF_ERROR(At(absl::StrCat("line ", row.line), AddArcs(row, limits, problem)));
  }
  return problem;
}

}  // namespace ballast
