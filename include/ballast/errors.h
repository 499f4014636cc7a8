// What is wrong with a request, in a form that a program can read.
//
//   for (const v1::Finding& error : ErrorsOf(job.status())) Mark(error.field());

#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "ballast/v1/scheduler_service.pb.h"

namespace ballast {

// The key of a status's payload that holds its errors, as a ValidateProblemResponse.
inline constexpr char kErrorsPayload[] = "type.googleapis.com/ballast.v1.ValidateProblemResponse";

// The errors behind an INVALID_ARGUMENT, of which there is at least one. Any other status has none.
inline std::vector<v1::Finding> ErrorsOf(const absl::Status& status) {
  if (!absl::IsInvalidArgument(status)) return {};
  v1::ValidateProblemResponse found;
  const absl::Cord payload = status.GetPayload(kErrorsPayload).value_or(absl::Cord());
  if (found.ParseFromString(static_cast<std::string>(payload)) && !found.errors().empty()) {
    return {found.errors().begin(), found.errors().end()};
  }
  v1::Finding whole;
  whole.set_description(static_cast<std::string>(status.message()));
  whole.set_severity(v1::Finding::SEVERITY_ERROR);
  whole.set_code(v1::Finding::CODE_INVALID);
  return {whole};
}

// The same status with these errors behind it.
inline absl::Status WithErrors(absl::Status status, const std::vector<v1::Finding>& errors) {
  v1::ValidateProblemResponse found;
  found.mutable_errors()->Add(errors.begin(), errors.end());
  if (!errors.empty()) status.SetPayload(kErrorsPayload, absl::Cord(found.SerializeAsString()));
  return status;
}

}  // namespace ballast
