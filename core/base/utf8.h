#pragma once

#include <unicode/utf8.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>

namespace ballast {

struct Utf8Character {
  std::string_view bytes;
  std::optional<char32_t> code;  // Unset for a single byte that begins no valid character.
};

// Removes the first character from `text`, which must not be empty.
inline Utf8Character TakeCharacter(std::string_view& text) {
  const auto* units = reinterpret_cast<const uint8_t*>(text.data());
  const int length = static_cast<int>(std::min<size_t>(text.size(), U8_MAX_LENGTH));
  int size = 0;
  UChar32 code = 0;
  U8_NEXT(units, size, length, code);
  const Utf8Character character =
      code < 0 ? Utf8Character{text.substr(0, 1)} : Utf8Character{text.substr(0, size), code};
  text.remove_prefix(character.bytes.size());
  return character;
}

inline bool IsUtf8(std::string_view text) {
  while (!text.empty()) {
    if (static_cast<unsigned char>(text.front()) < 0x80) {
      text.remove_prefix(1);
    } else if (!TakeCharacter(text).code) {
      return false;
    }
  }
  return true;
}

// The longest start of `text` that fits in `max_bytes` and splits no character.
inline std::string_view Utf8Prefix(std::string_view text, size_t max_bytes) {
  size_t size = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const size_t next = size + TakeCharacter(rest).bytes.size();
    if (next > max_bytes) break;
    size = next;
  }
  return text.substr(0, size);
}

// Whether a terminal would act on it, or let it reorder the text around it.
constexpr bool IsControl(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace ballast
