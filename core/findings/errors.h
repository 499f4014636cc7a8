#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/findings/phrase.h"

// How bad input is reported.

namespace ballast {

// INVALID_ARGUMENT, from the pieces of a `Phrase`.
template <typename... Pieces>
absl::Status BadInput(const Pieces&... pieces) {
  return Phrase::Of(pieces...).ToStatus();
}

template <typename... Pieces>
absl::Status BadLine(int line, const Pieces&... pieces) {
  return BadInput(InRow(line), "line ", line, ": ", pieces...);
}

// The same for a field of a request.
absl::Status BadField(const std::string& field, const std::string& description);

// `status`, with `place` put before the message if it is an error of the input.
absl::Status At(const Phrase& place, const absl::Status& status);

// An error if there are more `things` than `limit`.
absl::Status CheckLimit(int64_t count, int limit, const char* things);

// A user's text as a message may show it: in quotes, cut short if it is long, and with control
// characters and invalid UTF-8 escaped.
std::string Quoted(std::string_view text);

// `; did you mean "word"?` if `typed` looks like a slip for one of `words`, and otherwise nothing.
std::string Suggestion(std::string_view typed, const std::vector<std::string>& words);

}  // namespace ballast
