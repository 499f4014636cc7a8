#pragma once

#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <string>

#include "absl/strings/ascii.h"
#include "client/text/text_summary.h"
#include "core/api/reporting.h"

namespace ballast::report {

template <typename Message>
Message Parse(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message));
  return message;
}

// A result with a plan at the default risk, and these fields.
inline v1::Result Planned(const std::string& fields) {
  auto result = Parse<v1::Result>(
      "outcome: OUTCOME_PLAN_FOUND bound: BOUND_SIMULATED options { risk: 0.1 } "
      "lag_risk { target_met: true }");
  result.MergeFrom(Parse<v1::Result>(fields));
  return result;
}

// With the parts that the service works out from the rest.
inline v1::Result Completed(const v1::Problem& problem, v1::Result result) {
  EXPECT_EQ(Complete(problem, {}, result), absl::OkStatus());
  return result;
}

// The summary on one line, so that a test need not know where it wraps.
inline std::string FlatSummary(const v1::Problem& problem, const v1::Result& result) {
  std::string text = TextSummary(problem, result);
  for (char& c : text) c = c == '\n' ? ' ' : c;
  absl::RemoveExtraAsciiWhitespace(&text);
  return text;
}

}  // namespace ballast::report
