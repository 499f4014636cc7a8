#include "core/formats/planning/source_text.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/text.h"

namespace ballast::planning {

absl::StatusOr<SourceText> SourceText::Of(std::string_view bytes) {
  SourceText source(bytes);
  const auto zeros = std::ranges::count(bytes.substr(0, 8), '\0');
  if (zeros > 4) return BadInput("a planning file cannot be in UTF-32; save it as UTF-8");
  if (zeros > 0) {
    BALLAST_ASSIGN_OR_RETURN(source.decoded_, DecodeText(bytes));
  }
  return source;
}

std::string SourceText::Encoded(std::string_view ascii) const {
  if (!is_wide()) return std::string(ascii);
  const bool is_big_endian = bytes_[0] == '\0' || bytes_[0] == '\xFE';
  std::string units(2 * ascii.size(), '\0');
  for (size_t k = 0; k < ascii.size(); ++k) units[2 * k + (is_big_endian ? 1 : 0)] = ascii[k];
  return units;
}

absl::StatusOr<std::string> SourceText::With(std::vector<Insertion> insertions) const {
  const char* const line_end = bytes_.find(Encoded("\r\n")) != std::string::npos ? "\r\n" : "\n";
  std::ranges::stable_sort(insertions, {}, &Insertion::offset);
  std::string result;
  size_t copied = 0;    // Of the bytes.
  size_t passed = 0;    // Of the text.
  size_t position = 0;  // In the bytes, just past the last printable character that is passed.
  for (const Insertion& insertion : insertions) {
    if (!std::ranges::all_of(insertion.text, absl::ascii_isascii)) {
      return BadInput("links cannot be added, as the file's own keys are not ASCII");
    }
    // Decoding keeps the printable ASCII characters and their order, so they lead the way back.
    for (; is_wide() && passed <= insertion.offset; ++passed) {
      if (!absl::ascii_isprint(decoded_[passed])) continue;
      const std::string unit = Encoded(text().substr(passed, 1));
      while (bytes_.substr(position, 2) != unit) position += 2;
      position += 2;
    }
    const size_t offset = is_wide() ? position - 2 : insertion.offset;
    result += bytes_.substr(copied, offset - copied);
    result += Encoded(absl::StrReplaceAll(insertion.text, {{"\n", line_end}}));
    copied = offset;
  }
  return result += bytes_.substr(copied);
}

}  // namespace ballast::planning
