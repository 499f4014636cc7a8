#include "client/report/escape.h"

#include <array>
#include <bit>
#include <cstddef>

#include "absl/strings/str_replace.h"

namespace ballast {
namespace {

constexpr char32_t kInvalid = 0xFFFFFFFF;

struct Character {
  char32_t code = kInvalid;
  size_t bytes = 1;
};

Character FirstCharacter(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const size_t bytes = std::countl_one(lead);
  if (bytes == 0) return {lead, 1};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return {};
  char32_t code = lead & (0x7F >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> kLeastOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kLeastOfLength[bytes] || code > 0x10FFFF || surrogate) return {};
  return {code, bytes};
}

bool IsControl(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::string Printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, bytes] = FirstCharacter(text);
    if (code == '\n' || code == '\r' || code == '\t') {
      result += ' ';
    } else if (code == kInvalid || IsControl(code)) {
      result += "\uFFFD";
    } else {
      result += text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  return result;
}

std::string EscapeHtml(std::string_view text) {
  return absl::StrReplaceAll(
      Printable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string CsvCell(std::string_view text) {
  std::string cell = "\"";
  bool may_begin_cell = true;
  for (const char c : Printable(text)) {
    if (may_begin_cell && (c == '=' || c == '+' || c == '-' || c == '@')) cell += '\'';
    cell.append(c == '"' ? 2 : 1, c);
    may_begin_cell = c == ';' || (may_begin_cell && (c == ' ' || c == '"'));
  }
  return cell + '"';
}

}  // namespace ballast
