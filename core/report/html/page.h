// The parts that every page is made of. Each is empty if it would have no content.

#pragma once

#include <span>
#include <string>
#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/report/fact.h"
#include "core/report/html/markup.h"

namespace ballast::report {

struct PageHead {
  std::string title;
  std::string subtitle;
  std::string answer;
  bool is_bad_news = false;
  std::vector<Fact> facts;
};

// A whole document. It has no script and loads nothing.
std::string Page(const PageHead& head, const Html& sections);

// `selector` is "section", or "section.wide" for the page's whole width.
Html Section(const char* selector, const char* title, const std::string& explanation,
             const Html& content);

Html FactList(const char* selector, std::span<const Fact> facts);

// Content that shows only once its summary is clicked.
Html Folded(const std::string& summary, const Html& content);

// These show the first few items and fold the rest away. Past 500 they only count them.
Html ItemList(const char* selector, const std::vector<Html>& items);
Html Table(const std::vector<std::string>& headings, const std::vector<Html>& rows,
           size_t open_rows);

// One of the rows of a `Table`.
Html TableRow(const Html& name, const std::vector<std::string>& cells, bool alarming = false);

// An activity's name in a table or a chart, after its id if the user would know that.
Html NameLabel(const v1::Activity& activity);

}  // namespace ballast::report
