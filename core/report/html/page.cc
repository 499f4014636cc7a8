#include "core/report/html/page.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/report/numbers.h"

namespace ballast::report {
namespace {

constexpr char kMetadata[] = R"(<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
)";

// `wrap` makes a list or a table of some items, given the position of the first.
template <typename Wrap>
Html FoldedAfter(size_t open, const std::vector<Html>& items, const Wrap& wrap) {
  constexpr size_t kMostItems = 500;  // Keeps the page small enough to send by mail.
  constexpr size_t kFewestFolded = 5;
  const auto part = [&](size_t from, size_t to) {
    Html content;
    for (size_t i = from; i < to; ++i) content += items[i];
    return wrap(content, from);
  };
  if (items.empty()) return {};
  if (items.size() < open + kFewestFolded) return part(0, items.size());
  const size_t kept = std::min(items.size(), kMostItems);
  Html rest = part(open, kept);
  if (kept < items.size()) {
    rest += Element("p.note", absl::StrCat("And ", FormatNumber(items.size() - kept),
                                           " more, which the CSV and JSON output have."));
  }
  return part(0, open) +
         Folded(absl::StrCat("Show ", FormatNumber(items.size() - open), " more"), rest);
}

}  // namespace

std::string Page(const PageHead& head, const Html& sections) {
  const Html header =
      Element(head.is_bad_news ? "header.no-plan" : "header",
              Element("p.project", Element("strong", head.title) + Element("span", head.subtitle)) +
                  Element("h1", head.answer) + FactList("dl.facts", head.facts));
  const Html metadata =
      Html::Trusted(kMetadata) + Element("title", head.title) + Element("style", Stylesheet());
  const Html body = header + Element("main", sections) + Element("footer", "Made with Ballast.");
  const Html page =
      Element("html", Element("head", metadata) + Element("body", body), {{"lang", "en"}});
  return absl::StrCat("<!DOCTYPE html>\n", page.markup(), "\n");
}

Html Section(const char* selector, const char* title, const std::string& explanation,
             const Html& content) {
  if (content.empty()) return {};
  const Html note = explanation.empty() ? Html() : Element("p.note", explanation);
  return Element(selector, Element("h2", title) + note + content);
}

Html FactList(const char* selector, std::span<const Fact> facts) {
  Html items;
  for (const Fact& fact : facts) {
    constexpr size_t kLongText = 170;
    items += Element(absl::StrCat("div", fact.alarming ? ".alarming" : "",
                                  fact.text.size() > kLongText ? ".long" : ""),
                     Element("dt", fact.topic) + Element("dd", fact.text));
  }
  return items.empty() ? items : Element(selector, items);
}

Html Folded(const std::string& summary, const Html& content) {
  return content.empty() ? content : Element("details", Element("summary", summary) + content);
}

Html ItemList(const char* selector, const std::vector<Html>& items) {
  constexpr size_t kOpenItems = 20;
  std::vector<Html> wrapped;
  wrapped.reserve(items.size());
  for (const Html& item : items) wrapped.push_back(Element("li", item));
  return FoldedAfter(kOpenItems, wrapped, [&](const Html& content, size_t first) {
    if (!absl::StartsWith(selector, "ol")) return Element(selector, content);
    return Element(selector, content, {{"start", absl::StrCat(first + 1)}});
  });
}

Html Table(const std::vector<std::string>& headings, const std::vector<Html>& rows,
           size_t open_rows) {
  Html head;
  for (const std::string& heading : headings) head += Element("th", heading);
  return FoldedAfter(open_rows, rows, [&](const Html& content, size_t /*first*/) {
    return Element("table", Element("thead", Element("tr", head)) + Element("tbody", content));
  });
}

Html TableRow(const Html& name, const std::vector<std::string>& cells, bool alarming) {
  Html row = Element("td", name);
  for (const std::string& cell : cells) row += Element("td", cell);
  return Element(alarming ? "tr.alarming" : "tr", row);
}

Html NameLabel(const v1::Activity& activity) {
  const std::string& name = activity.name();
  const std::string& id = activity.id();
  if (name.empty()) return id;
  if (activity.imported().synthetic() || absl::EqualsIgnoreCase(name, id)) return name;
  return Element("b", id) + " " + name;
}

}  // namespace ballast::report
