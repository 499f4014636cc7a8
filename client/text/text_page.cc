#include "client/text/text_page.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "client/text/flags.h"
#include "core/report/escape.h"

namespace ballast::report {

void TextPage::AddParagraph(const std::string& text) {
  if (text.empty()) return;
  if (!text_.empty()) text_ += '\n';
  AddLine("", text);
}

void TextPage::AddFacts(std::span<const Fact> facts) {
  if (!facts.empty()) text_ += '\n';
  for (const Fact& fact : facts)
    AddLine(absl::StrFormat("  %-11s ", fact.topic), WithFlags(fact.text, fact.cures));
}

void TextPage::AddList(const std::string& title, const std::vector<Row>& rows, size_t limit) {
  if (rows.empty()) return;
  const size_t shown = std::min(rows.size(), limit);
  AddParagraph(shown < rows.size() ? absl::StrCat(title, " (", shown, " of ", rows.size(), ")")
                                   : title);
  size_t width = 0;
  for (size_t i = 0; i < shown; ++i) width = std::max(width, rows[i].figure.size());
  for (size_t i = 0; i < shown; ++i) {
    AddLine(absl::StrFormat("  %*s  ", width, rows[i].figure), rows[i].text);
  }
}

// Adds `text` after `lead`, wrapped with a hanging indent.
void TextPage::AddLine(const std::string& lead, const std::string& text) {
  constexpr size_t kWidth = 100;
  std::string line = Printable(lead);
  const size_t indent = line.size();
  const std::string printable = Printable(text);
  for (const absl::string_view word : absl::StrSplit(printable, ' ', absl::SkipEmpty())) {
    if (line.size() > indent && line.size() + 1 + word.size() > kWidth) {
      absl::StrAppend(&text_, line, "\n");
      line.assign(indent, ' ');
    }
    absl::StrAppend(&line, line.size() > indent ? " " : "", word);
  }
  absl::StrAppend(&text_, line, "\n");
}

}  // namespace ballast::report
