#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <optional>
#include <string_view>

namespace ballast {

struct Utf8Character {
  std::string_view bytes;
  std::optional<char32_t> code;  // Unset for a single byte that begins no valid character.
};

// Removes the first character from `text`, which must not be empty.
constexpr Utf8Character TakeCharacter(std::string_view& text) {
  const auto take = [&](size_t size, std::optional<char32_t> code) {
    const Utf8Character character{text.substr(0, size), code};
    text.remove_prefix(size);
    return character;
  };
  const auto lead = static_cast<unsigned char>(text.front());
  const size_t size = std::countl_one(lead);
  if (size == 0) return take(1, lead);
  if (size == 1 || size > 4 || size > text.size()) return take(1, std::nullopt);
  char32_t code = lead & (0x7F >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if ((byte & 0xC0) != 0x80) return take(1, std::nullopt);
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> kLeastOfSize = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kLeastOfSize[size] || code > 0x10FFFF || is_surrogate) return take(1, std::nullopt);
  return take(size, code);
}

constexpr bool IsUtf8(std::string_view text) {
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
constexpr std::string_view Utf8Prefix(std::string_view text, size_t max_bytes) {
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
