#include "client/text/comparison_summary.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "client/text/text_page.h"
#include "core/report/compare/change_words.h"

namespace ballast {
namespace {

using report::ChangeWords;
using report::TextPage;

std::vector<TextPage::Row> AsText(const std::vector<ChangeWords::Row>& rows) {
  std::vector<TextPage::Row> lines;
  lines.reserve(rows.size());
  for (const auto& [subject, before, after, change] : rows) {
    const std::string values =
        before == after ? after + ", as before" : absl::StrCat(before, " -> ", after);
    lines.push_back({"-", absl::StrCat(subject, ": ", values, change.empty() ? "" : ", ", change)});
  }
  return lines;
}

}  // namespace

std::string ComparisonSummary(const v1::Comparison& comparison, const std::string& title) {
  const ChangeWords words(comparison);
  TextPage page;
  page.AddParagraph(title);
  page.AddParagraph(absl::StrCat(words.Answer(), " ", words.PlanChanges()));
  const std::vector<ChangeWords::Row> figures = words.Figures();
  page.AddList("The project", AsText(figures), figures.size());
  for (const auto& table : words.Tables()) page.AddList(table.title, AsText(table.items));
  for (const auto& list : words.Lists()) {
    std::vector<TextPage::Row> rows;
    for (const std::string& item : list.items) rows.push_back({"-", item});
    page.AddList(list.title, rows);
  }
  return page.text();
}

}  // namespace ballast
