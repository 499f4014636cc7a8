#pragma once

#include <utility>

#include "absl/status/statusor.h"

// Early returns for absl::Status, which this release of Abseil does not offer.

#define RETURN_IF_ERROR(expression) \
  BALLAST_RETURN_IF_ERROR(BALLAST_JOIN(status_, __COUNTER__), expression)

// ASSIGN_OR_RETURN(const Rows rows, connection.Query(...));
#define ASSIGN_OR_RETURN(target, expression) \
  BALLAST_ASSIGN_OR_RETURN(BALLAST_JOIN(status_or_, __COUNTER__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations.
#define BALLAST_RETURN_IF_ERROR(temporary, expression)                            \
  do {                                                                            \
    if (absl::Status temporary = (expression); !temporary.ok()) return temporary; \
  } while (false)

#define BALLAST_ASSIGN_OR_RETURN(temporary, target, expression) \
  auto temporary = (expression);                                \
  if (!temporary.ok()) return std::move(temporary).status();    \
  target = *std::move(temporary)
// NOLINTEND(bugprone-macro-parentheses)

#define BALLAST_JOIN(a, b) BALLAST_JOIN_EXPANDED(a, b)
#define BALLAST_JOIN_EXPANDED(a, b) a##b
