#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/core/api/requests.h"

// Reads what is said of requests that are wrong.

namespace ballast {

// Some input, and the start of the one message that it must get.
struct Case {
  const char* json;
  const char* message;
};

inline std::vector<std::string> Lines(
    const google::protobuf::RepeatedPtrField<v1::Finding>& findings) {
  std::vector<std::string> lines;
  for (const v1::Finding& finding : findings) {
    lines.push_back(finding.field() + ": " + finding.description());
  }
  return lines;
}

inline std::vector<std::string> Errors(const std::string& problem, const Limits& limits = {}) {
  return Lines(ValidateProblem(Parsed<v1::Problem>(problem), limits).errors());
}

template <typename Value>
std::string Refusal(const absl::StatusOr<Value>& answer) {
  EXPECT_TRUE(absl::IsInvalidArgument(answer.status())) << answer.status();
  return absl::StrCat(answer.status().message());
}

}  // namespace ballast
