#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace ballast::planning {

// ASCII that is to go before the printable ASCII character at `offset`.
struct Insertion {
  size_t offset = 0;
  std::string text;  // With "\n" between lines.
};

// A planning file's bytes as text that agrees with ASCII, whatever its code page, and the way back.
// Only UTF-16 is decoded. The bytes outlive it.
class SourceText {
 public:
  static absl::StatusOr<SourceText> Of(std::string_view bytes);

  std::string_view text() const { return is_wide() ? decoded_ : bytes_; }

  // The file with `insertions`, in its own encoding and line ends. Their offsets are in `text()`.
  absl::StatusOr<std::string> With(std::vector<Insertion> insertions) const;

 private:
  explicit SourceText(std::string_view bytes) : bytes_(bytes) {}

  bool is_wide() const { return !decoded_.empty(); }
  std::string Encoded(std::string_view ascii) const;

  std::string_view bytes_;
  std::string decoded_;
};

}  // namespace ballast::planning
