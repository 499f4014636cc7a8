#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

// How bad input is reported.

namespace ballast {

// INVALID_ARGUMENT, from the pieces of its message.
template <typename... Pieces>
absl::Status BadInput(const Pieces&... pieces) {
  return absl::InvalidArgumentError(absl::StrCat(pieces...));
}

template <typename... Pieces>
absl::Status BadLine(int line, const Pieces&... pieces) {
  return BadInput("line ", line, ": ", pieces...);
}

// `status`, with `place` put before the message if it is an error.
absl::Status At(const std::string& place, const absl::Status& status);

// An error if there are more `things` than `limit`.
absl::Status CheckLimit(int64_t count, int limit, const char* things);

// A user's text as a message may show it: in quotes, cut short if it is long, and with control
// characters and invalid UTF-8 escaped.
std::string Quoted(std::string_view text);

// `; did you mean "word"?` if `typed` looks like a slip for one of `words`, and otherwise nothing.
std::string Suggestion(std::string_view typed, const std::vector<std::string>& words);

}  // namespace ballast
