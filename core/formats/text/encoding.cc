#include "core/formats/text/encoding.h"

#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <limits>

#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

constexpr int kMostTextBytes = std::numeric_limits<int32_t>::max() / 4;  // ICU counts in 32 bits.

// Empty if ICU knows of none that fits.
std::string EncodingOf(std::string_view bytes, const std::string& named) {
  const auto size = static_cast<int32_t>(bytes.size());
  UErrorCode error = U_ZERO_ERROR;
  if (const char* marked = ucnv_detectUnicodeSignature(bytes.data(), size, nullptr, &error)) {
    return marked;
  }
  if (!named.empty()) return named;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&error));
  ucsdet_setText(detector.getAlias(), bytes.data(), size, &error);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &error);
  return match != nullptr ? ucsdet_getName(match, &error) : "";
}

}  // namespace

absl::StatusOr<Decoded> Decode(std::string_view bytes, const std::string& named) {
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(bytes), kMostTextBytes, "bytes"));
  // ICU's detector takes English in UTF-8 for Latin-1. A zero so early is half of a UTF-16 letter.
  if (IsUtf8(bytes) && bytes.substr(0, 2).find('\0') == std::string_view::npos) {
    return Decoded{std::string(bytes), "UTF-8"};
  }
  Decoded decoded{.encoding = EncodingOf(bytes, named)};
  const icu::UnicodeString text(bytes.data(), static_cast<int32_t>(bytes.size()),
                                decoded.encoding.c_str());
  if (text.isBogus() != 0 || decoded.encoding.empty()) {
    return BadInput("the encoding ", Quoted(decoded.encoding),
                    " is not known; name one such as windows-1251", Cure{"encoding"});
  }
  text.toUTF8String(decoded.text);
  return decoded;
}

std::string Encode(const Decoded& decoded) {
  const icu::UnicodeString text = icu::UnicodeString::fromUTF8(decoded.text);
  const char* const encoding = decoded.encoding.c_str();
  std::string bytes(text.extract(0, text.length(), nullptr, 0U, encoding), '\0');
  text.extract(0, text.length(), bytes.data(), static_cast<uint32_t>(bytes.size()), encoding);
  return bytes;
}

absl::StatusOr<std::string> DecodeText(std::string_view bytes, const std::string& named) {
  BALLAST_ASSIGN_OR_RETURN(Decoded decoded, Decode(bytes, named));
  std::string& text = decoded.text;
  if (text.starts_with("\ufeff")) text.erase(0, 3);
  if (text.ends_with('\x1a')) text.pop_back();  // DOS's end of file.
  absl::StrReplaceAll({{"\r\n", "\n"}, {"\r", "\n"}}, &text);
  if (const size_t zero = text.find('\0'); zero != std::string::npos) {
    return BadLine(LineAt(text, zero), "this is binary data, not text");
  }
  return std::move(text);
}

int LineAt(std::string_view text, size_t offset) {
  return 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
}

}  // namespace ballast
