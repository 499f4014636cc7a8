#pragma once

#include <utility>

#include "absl/status/status.h"

// Returns from the calling function if a Status is an error.
#define BALLAST_RETURN_IF_ERROR(expression)                   \
  do {                                                        \
    if (absl::Status failure = (expression); !failure.ok()) { \
      return failure;                                         \
    }                                                         \
  } while (false)

// Assigns the value of a StatusOr to `target`, which may be a declaration, or returns its error.
#define BALLAST_ASSIGN_OR_RETURN(target, expression) \
  BALLAST_ASSIGN_VIA(BALLAST_JOIN(status_or_, __LINE__), target, expression)
// NOLINTBEGIN(bugprone-macro-parentheses): `holder` and `target` are declared here.
#define BALLAST_ASSIGN_VIA(holder, target, expression) \
  auto holder = (expression);                          \
  if (!(holder).ok()) return (holder).status();        \
  target = *std::move(holder)
// NOLINTEND(bugprone-macro-parentheses)
#define BALLAST_JOIN(a, b) BALLAST_JOIN_EXPANDED(a, b)
#define BALLAST_JOIN_EXPANDED(a, b) a##b
