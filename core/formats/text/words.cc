#include "core/formats/text/words.h"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/uniset.h>

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

bool IsAscii(std::string_view text) { return std::ranges::all_of(text, absl::ascii_isascii); }

std::string Normalised(std::string_view text, const icu::Normalizer2* (*form)(UErrorCode&)) {
  std::string normal;
  icu::StringByteSink<std::string> sink(&normal);
  UErrorCode error = U_ZERO_ERROR;
  form(error)->normalizeUTF8(0, text, sink, nullptr, error);
  return absl::StrReplaceAll(normal, {{"\u2212", "-"}, {"\u2013", "-"}});
}

}  // namespace

std::string_view Trimmed(std::string_view text) {
  static const icu::UnicodeSet blanks = [] {
    UErrorCode error = U_ZERO_ERROR;
    icu::UnicodeSet set(u"[[:White_Space:]\\u200b\\ufeff]", error);
    return *set.freeze();
  }();
  const auto size = [&] { return static_cast<int32_t>(text.size()); };
  if (text.empty()) return text;
  text.remove_prefix(blanks.spanUTF8(text.data(), size(), USET_SPAN_SIMPLE));
  return text.substr(0, blanks.spanBackUTF8(text.data(), size(), USET_SPAN_SIMPLE));
}

std::string Narrowed(std::string_view text) {
  return IsAscii(text) ? std::string(text) : Normalised(text, icu::Normalizer2::getNFKCInstance);
}

std::string Folded(std::string_view text) {
  return IsAscii(text) ? absl::AsciiStrToLower({text.data(), text.size()})
                       : Normalised(text, icu::Normalizer2::getNFKCCasefoldInstance);
}

std::string Keyword(std::string_view text) {
  std::string keyword = Folded(text);
  std::erase_if(keyword, [](char c) { return !absl::ascii_isalnum(c) && c != '%'; });
  return keyword;
}

std::string ValidText(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const Utf8Character character = TakeCharacter(bytes);
    text += character.code.value_or(0) != 0 ? character.bytes : "?";
  }
  return text;
}

bool IsOneOf(const std::string& keyword, const char* list) {
  return absl::StrContains(list, absl::StrCat(" ", keyword, " "));
}

bool IsDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

bool SaysNone(std::string_view cell) {
  constexpr std::array<std::string_view, 5> kDashes = {"", "-", "--", "\u2013", "\u2014"};
  return std::ranges::count(kDashes, cell) > 0 ||
         (cell.size() <= 12 && IsOneOf(Keyword(cell), " none nil "));
}

bool SaysNotApplicable(std::string_view cell) {
  // "#N/A" is a formula that has failed.
  return SaysNone(cell) || (cell.size() <= 4 && Keyword(cell) == "na" && !cell.starts_with('#'));
}

bool SaysYes(std::string_view cell) { return IsOneOf(Keyword(cell), " yes y x true "); }

std::vector<std::string_view> SplitList(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::string_view piece = text.substr(0, text.find_first_of(separators));
    if (!Trimmed(piece).empty()) pieces.push_back(Trimmed(piece));
    text.remove_prefix(std::min(text.size(), piece.size() + 1));
  }
  return pieces;
}

std::string QuotedList(const std::vector<std::string>& names) {
  constexpr size_t kMostBytes = 1200;
  std::string list;
  size_t shown = 0;
  for (; shown < names.size() && list.size() < kMostBytes; ++shown) {
    if (shown > 0) list += shown + 1 == names.size() ? " and " : ", ";
    list += Quoted(names[shown]);
  }
  if (shown < names.size()) absl::StrAppend(&list, " and ", names.size() - shown, " more");
  return list;
}

}  // namespace ballast
