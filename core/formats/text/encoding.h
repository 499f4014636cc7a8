#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace ballast {

struct Decoded {
  std::string text;      // Valid UTF-8, with any byte order mark and line ends that the file has.
  std::string encoding;  // As ICU names it.
};

// `named` is the character set of bytes that are not Unicode. If it is empty, ICU tells.
absl::StatusOr<Decoded> Decode(std::string_view bytes, const std::string& named);

// The way back.
std::string Encode(const Decoded& decoded);

// As `Decode`, with "\n" between lines and no byte order mark. It refuses binary data.
absl::StatusOr<std::string> DecodeText(std::string_view bytes, const std::string& named = "");

// The line, counted from 1, that holds the byte at `offset`.
int LineAt(std::string_view text, size_t offset);

}  // namespace ballast
