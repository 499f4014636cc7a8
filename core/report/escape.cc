#include "core/report/escape.h"

#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"

namespace ballast {

std::string Printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [bytes, code] = TakeCharacter(text);
    if (bytes == "\n" || bytes == "\r" || bytes == "\t") {
      result += ' ';
    } else if (!code || IsControl(*code)) {
      result += "\uFFFD";
    } else {
      result += bytes;
    }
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
