#include "core/formats/json_syntax.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace ballast {
namespace {

// Whether a quote is open at the end of `line`.
bool EndsInText(std::string_view line) {
  bool is_in_text = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') is_in_text = !is_in_text;
    if (line[i] == '\\' && is_in_text) ++i;
  }
  return is_in_text;
}

char LastMark(std::string_view text) {
  const size_t last = text.find_last_not_of(" \t\n");
  return last == std::string_view::npos ? ' ' : text[last];
}

const char* SlipAt(char culprit, std::string_view before) {
  const bool is_in_text = EndsInText(before.substr(before.rfind('\n') + 1));
  if (is_in_text && culprit == '\n') return "a quote is not closed on its line";
  if (is_in_text && culprit != '"') return "in text, write a backslash as \\\\ and a tab as \\t";
  const bool closes = culprit == '}' || culprit == ']';
  if (LastMark(before) == ',' && (closes || culprit == ',')) return "there is a comma too many";
  if (closes || culprit == ',' || culprit == ':') {
    return "a value or a bracket is missing, or a word lacks straight double quotes";
  }
  if (std::string_view("\"{[0123456789").find(culprit) != std::string_view::npos) {
    return "a comma or a colon is missing, or a number is malformed";
  }
  return "text needs straight double quotes, a number needs digits, and commas divide values";
}

}  // namespace

std::string ExplainJsonSyntax(std::string_view text, size_t bytes_read, bool is_outside) {
  if (bytes_read > text.size() || bytes_read == 0) return "it ends too soon (is the file cut off?)";
  const std::string_view before = text.substr(0, bytes_read - 1);
  if (is_outside && before.find('}') != std::string_view::npos) {
    return "there is more after the closing brace";
  }
  const std::string_view line = text.substr(0, bytes_read).substr(before.rfind('\n') + 1);
  const auto begins_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return absl::StrCat("at character ", std::ranges::count_if(line, begins_character), ", ",
                      SlipAt(text[bytes_read - 1], before));
}

}  // namespace ballast
