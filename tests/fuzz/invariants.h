#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <optional>
#include <string>

#include "core/api/import.h"
#include "core/api/problem_conversion.h"
#include "core/base/utf8.h"

// What must hold for any input at all.

namespace ballast {

inline void Require(bool holds, const std::string& what) {
  if (holds) return;
  std::cerr << "broken: " << what << '\n';
  std::abort();
}

inline void RequireFitToShow(const std::string& message) {
  bool is_fit = !message.empty() && message.size() < 2000;
  for (std::string_view rest = message; is_fit && !rest.empty();) {
    const auto [bytes, code] = TakeCharacter(rest);
    is_fit = code && (bytes == "\n" || !IsControl(*code));
  }
  Require(is_fit, "a message is fit to show: " + message);
}

inline void RequireOkOrClear(const absl::Status& status) {
  if (status.ok()) return;
  Require(absl::IsInvalidArgument(status), "bad input is INVALID_ARGUMENT");
  const std::string message(status.message());
  RequireFitToShow(message);
}

// A problem is either refused clearly, or has finite figures.
inline void RequireSound(const v1::Problem& stated) {
  const absl::StatusOr<Problem> problem = ToProblem(stated);
  RequireOkOrClear(problem.status());
  if (!problem.ok()) return;
  Require(std::isfinite(problem->horizon()), "the horizon is finite");
  for (const Activity& activity : problem->data().activities) {
    Require(std::isfinite(activity.duration.Mean() + activity.duration.Stddev()),
            "a duration has finite moments");
  }
}

// A file is either refused clearly, or gives a sound problem, which is returned.
inline std::optional<v1::Problem> ImportSoundly(const v1::ImportProblemRequest& request) {
  const absl::StatusOr<v1::ImportProblemResponse> response = ImportProblem(request, {});
  RequireOkOrClear(response.status());
  if (!response.ok()) return std::nullopt;
  for (const std::string& warning : response->warnings()) RequireFitToShow(warning);
  v1::ImportProblemResponse copy;
  Require(copy.ParseFromString(response->SerializeAsString()),
          "the response can be sent, so its text is UTF-8");
  if (copy.has_planning_file() && ToProblem(copy.problem()).ok())
    RequireFitToShow(copy.planning_file().date_check());
  RequireSound(copy.problem());
  return copy.problem();
}

}  // namespace ballast
