#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "ballast/v1/problem.pb.h"
#include "google/protobuf/duration.pb.h"
#include "google/protobuf/util/time_util.h"

// What the generated code leaves out, for the core, the server and the client alike.

namespace ballast {

// Whether the link is measured from its predecessor's start.
inline bool LeavesStart(const v1::Link& link) {
  return link.type() == v1::LINK_TYPE_START_TO_START ||
         link.type() == v1::LINK_TYPE_START_TO_FINISH;
}

// Whether the link is measured to its successor's start.
inline bool EntersStart(const v1::Link& link) {
  return link.type() != v1::LINK_TYPE_FINISH_TO_FINISH &&
         link.type() != v1::LINK_TYPE_START_TO_FINISH;
}

// The most units that the resource is ever said to have.
inline int MostUnitsOf(const v1::Resource& resource) {
  int most = resource.capacity();
  for (const auto& entry : resource.availability()) most = std::max(most, entry.capacity());
  return most;
}

// Unlike TimeUtil's conversions, it is defined for any message that a caller may send.
inline double InSeconds(const google::protobuf::Duration& duration) {
  return static_cast<double>(duration.seconds()) + 1e-9 * duration.nanos();
}

// To the nearest microsecond, except that a positive time stays positive.
inline google::protobuf::Duration ToDuration(double seconds) {
  const int64_t microseconds = std::llround(seconds * 1e6);
  return google::protobuf::util::TimeUtil::MicrosecondsToDuration(
      microseconds == 0 && seconds > 0 ? 1 : microseconds);
}

// As `std::erase_if`, for a repeated field.
template <typename Field, typename Predicate>
void EraseIf(Field& field, Predicate predicate) {
  field.erase(std::remove_if(field.begin(), field.end(), predicate), field.end());
}

// Between the levels of `Activity.wbs`.
inline constexpr const char* kWbsSeparator = " / ";

// Before the type of an activity code, in `Activity.labels`.
inline constexpr const char* kCodeLabelPrefix = "code:";

// Also if its planning file says that it finished after the present.
inline bool HasFinished(const v1::Activity& activity) {
  return activity.has_actual_finish() || activity.imported().has_actual_finish();
}

// Whether it is one of `Problem.findings`, as ImportProblem gives them.
inline bool IsOfFile(const v1::Finding& finding) {
  return finding.field() == "content" || finding.field() == "estimates" ||
         finding.field() == "risks";
}

// Its words, for a reader who may not have the file at hand.
inline std::string WarningText(const v1::Finding& finding) {
  return (IsOfFile(finding) ? "In the file, " : "") + finding.description();
}

// Adds it to an answer's `findings` and, if it is a warning, its words to the answer's `warnings`.
template <typename Answer>
void AddFinding(const v1::Finding& finding, Answer& answer) {
  *answer.add_findings() = finding;
  if (finding.severity() == v1::Finding::SEVERITY_WARNING)
    answer.add_warnings(WarningText(finding));
}

}  // namespace ballast
