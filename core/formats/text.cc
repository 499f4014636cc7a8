#include "core/formats/text.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/findings/errors.h"

namespace ballast {
namespace {

using std::string_view_literals::operator""sv;  // NOLINT(misc-unused-using-decls): it is used.

struct Encoding {
  std::string_view mark;
  const char* name;
};

// UTF-32's little-endian mark begins with UTF-16's, so it comes first.
constexpr std::array<Encoding, 5> kMarkedEncodings = {{{"\xEF\xBB\xBF"sv, "UTF-8"},
                                                       {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                       {"\xFF\xFE"sv, "UTF-16LE"},
                                                       {"\xFE\xFF"sv, "UTF-16BE"}}};

Encoding EncodingOf(std::string_view bytes) {
  for (const Encoding& encoding : kMarkedEncodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Without a mark, UTF-16 shows in the zero half of each Latin letter.
  if (bytes.size() >= 4) {
    if (bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return {"", "UTF-16LE"};
    if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) return {"", "UTF-16BE"};
  }
  return {"", IsUtf8(bytes) ? "UTF-8" : "WINDOWS-1252"};
}

absl::StatusOr<std::string> ToUtf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return BadInput("this system cannot read ", encoding, "; save the file as UTF-8");
  }
  std::string text(3 * bytes.size(), '\0');    // No encoding grows by more.
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left > 0 || !IsUtf8(text)) {
    return BadLine(LineAt(text, text.size()), "this is not valid ", encoding,
                   " text; the file may be cut off, or in another encoding (save it as UTF-8)");
  }
  return text;
}

void UnifyLineEnds(std::string& text) {
  size_t size = std::min(text.find('\r'), text.size());
  for (size_t i = size; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[size++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(size);
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string_view bytes) {
  const Encoding encoding = EncodingOf(bytes);
  bytes.remove_prefix(encoding.mark.size());
  std::string text;
  if (encoding.name == "UTF-8"sv && IsUtf8(bytes)) {
    text = bytes;
  } else {
    BALLAST_ASSIGN_OR_RETURN(text, ToUtf8(bytes, encoding.name));
  }
  UnifyLineEnds(text);
  if (text.ends_with('\x1a')) text.pop_back();  // DOS's end of file.
  if (const size_t zero = text.find('\0'); zero != std::string::npos) {
    return BadLine(LineAt(text, zero), "this is binary data, not text");
  }
  return text;
}

int LineAt(std::string_view text, size_t offset) {
  return 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
}

}  // namespace ballast
