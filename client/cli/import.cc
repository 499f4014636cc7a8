#include "client/cli/import.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "client/cli/files.h"
#include "client/cli/output.h"
#include "client/cli/planning_files.h"
#include "client/report/numbers.h"
#include "client/report/plan_view.h"
#include "core/formats/date_text.h"
#include "core/formats/errors.h"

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
  const auto is_own = [](const v1::Activity& activity) {
    return !report::IsSynthetic(activity.labels());
  };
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

absl::StatusOr<double> TimeOfText(const std::string& text, DayEdge edge,
                                  const v1::Problem& problem) {
  double time = 0;
  if (absl::SimpleAtod(text, &time) && std::isfinite(time)) return time;
  if (LooksLikeDate(text)) return TimeOfDate(text, edge, problem);
  return BadInput(Quoted(text), " is not a finite number, nor a date such as 2027-03-01");
}

absl::Status SetTimesOfFlags(const Arguments& arguments, v1::Problem& problem) {
  if (!arguments.deadline.empty()) {
    const absl::StatusOr<double> time = TimeOfText(arguments.deadline, DayEdge::kEnd, problem);
    if (!time.ok()) return At("--deadline", time.status());
    problem.set_deadline(*time);
  }
  if (!arguments.now.empty()) {
    const absl::StatusOr<double> time = TimeOfText(arguments.now, DayEdge::kBeginning, problem);
    if (!time.ok()) return At("--now", time.status());
    problem.set_now(*time);
  }
  return absl::OkStatus();
}

// The warnings come last, where they are seen.
void PrintReading(const Arguments& arguments, const v1::ImportProblemResponse& response) {
  const std::string& path = arguments.problem_file;
  const std::set<std::string> notes(response.notes().begin(), response.notes().end());
  for (const std::string& note : response.notes())
    PrintMessage(absl::StrCat("note: ", path, ": ", note));
  if (!arguments.output.quiet)
    PrintMessage(absl::StrCat("read ", path, ": ", DescribeContents(response.problem())));
  for (const std::string& warning : response.warnings()) {
    if (!notes.contains(warning)) PrintMessage(absl::StrCat("warning: ", path, ": ", warning));
  }
}

}  // namespace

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
  PrintReading(arguments, *response);
  return response;
}

}  // namespace ballast::cli
