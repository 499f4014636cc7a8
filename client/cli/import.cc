#include "client/cli/import.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "client/cli/files.h"
#include "client/cli/output.h"
#include "client/cli/planning_files.h"
#include "core/findings/errors.h"
#include "core/report/numbers.h"

namespace ballast::cli {
namespace {

bool Varies(const v1::Distribution& duration) {
  return duration.kind_case() != v1::Distribution::KIND_NOT_SET && !duration.has_fixed();
}

bool IsUncertain(const v1::Activity& activity) {
  return Varies(activity.duration()) || Varies(activity.remaining()) ||
         std::ranges::any_of(activity.modes(), Varies, &v1::Mode::duration);
}

// "12 activities (9 uncertain), 14 links, 2 resources", and whatever else the problem has.
std::string DescribeContents(const v1::Problem& problem) {
  const auto count = [&](auto holds) { return std::ranges::count_if(problem.activities(), holds); };
  const auto is_own = [](const v1::Activity& activity) { return !activity.imported().synthetic(); };
  const auto how_many = [](int64_t number, const char* what) {
    return absl::StrCat(number == 0 ? "none" : FormatNumber(static_cast<double>(number)), " ",
                        what);
  };
  std::string kinds = how_many(count(IsUncertain), "uncertain");
  const auto has_choice = [](const v1::Activity& activity) { return activity.modes_size() > 1; };
  for (const auto& [number, what] : {std::pair(count(has_choice), "with a choice"),
                                     std::pair(count(&v1::Activity::has_due), "with a due date"),
                                     std::pair(count(&v1::Activity::has_actual_start), "begun")}) {
    if (number > 0) absl::StrAppend(&kinds, ", ", how_many(number, what));
  }
  std::string text = absl::StrCat(FormatCount(count(is_own), "activity", "activities"), " (", kinds,
                                  "), ", FormatCount(problem.links_size(), "link", "links"), ", ",
                                  FormatCount(problem.resources_size(), "resource", "resources"));
  const auto changes_over = [](const v1::Resource& resource) {
    return !resource.changeovers().empty() || resource.default_changeover() > 0;
  };
  if (const int64_t number = std::ranges::count_if(problem.resources(), changes_over); number > 0) {
    absl::StrAppend(&text, " (", how_many(number, "with changeovers"), ")");
  }
  if (!problem.calendars().empty())
    absl::StrAppend(&text, ", ", FormatCount(problem.calendars_size(), "calendar", "calendars"));
  if (!problem.risk_events().empty())
    absl::StrAppend(&text, ", ", FormatCount(problem.risk_events_size(), "risk", "risks"));
  return text;
}

absl::Status SetTimesOfFlags(const Arguments& arguments, v1::Problem& problem) {
  if (!arguments.deadline.empty()) {
    BALLAST_ASSIGN_OR_RETURN(const double time, TimeOfFlag("--deadline", arguments.deadline,
                                                           DayEdge::kEnd, arguments, problem));
    problem.set_deadline(time);
  }
  if (!arguments.now.empty()) {
    BALLAST_ASSIGN_OR_RETURN(
        const double time,
        TimeOfFlag("--now", arguments.now, DayEdge::kBeginning, arguments, problem));
    problem.set_now(time);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<double> TimeOfFlag(const char* flag, const std::string& text, DayEdge edge,
                                  const Arguments& arguments, const v1::Problem& problem) {
  double time = 0;
  if (absl::SimpleAtod(text, &time) && std::isfinite(time)) return time;
  if (!LooksLikeDate(text))
    return BadInput(flag, ": ", Quoted(text),
                    " is not a finite number, nor a date such as 2027-03-01");
  absl::StatusOr<double> date =
      TimeOfDate(text, edge, problem, DateStyle(arguments.import.date_order()));
  return date.ok() ? date : At(flag, date.status());
}

absl::StatusOr<v1::ImportProblemRequest> ImportRequestOf(const Arguments& arguments) {
  v1::ImportProblemRequest request = arguments.import;
  BALLAST_ASSIGN_OR_RETURN(*request.mutable_content(), ReadFile(arguments.problem_file));
  for (const std::string& path : arguments.settings_files) {
    BALLAST_ASSIGN_OR_RETURN(*request.add_settings(), ReadFile(path));
  }
  BALLAST_RETURN_IF_ERROR(AttachSideFiles(arguments, request));
  return request;
}

absl::StatusOr<v1::ImportProblemResponse> ImportFile(const Client& client,
                                                     const Arguments& arguments,
                                                     const v1::ImportProblemRequest& request) {
  absl::StatusOr<v1::ImportProblemResponse> response = client.ImportProblem(request);
  if (absl::IsInvalidArgument(response.status()))
    return InFile(arguments.problem_file, response.status());
  if (!response.ok()) return response;
  BALLAST_RETURN_IF_ERROR(SetTimesOfFlags(arguments, *response->mutable_problem()));
  // The warnings come last, where they are seen.
  const std::string& path = arguments.problem_file;
  PrintFindingsOfFile(path, response->problem(), v1::Finding::SEVERITY_NOTE);
  if (!arguments.output.quiet)
    PrintMessage(absl::StrCat("read ", path, ": ", DescribeContents(response->problem())));
  PrintFindingsOfFile(path, response->problem(), v1::Finding::SEVERITY_WARNING);
  return response;
}

}  // namespace ballast::cli
