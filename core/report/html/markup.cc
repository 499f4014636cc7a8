#include "core/report/html/markup.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/report/escape.h"

namespace ballast::report {

Html::Html(const std::string& text) : markup_(EscapeHtml(text)) {}
Html::Html(const char* text) : markup_(EscapeHtml(text)) {}

Html Html::Trusted(std::string markup) {
  Html html;
  html.markup_ = std::move(markup);
  return html;
}

Html& Html::operator+=(const Html& more) {
  markup_ += more.markup_;
  return *this;
}

Html Element(std::string_view selector, const Html& content,
             std::initializer_list<Attribute> attributes) {
  const std::string tag(selector.substr(0, selector.find('.')));
  std::string markup = "<" + tag;
  if (tag.size() < selector.size()) {
    std::string classes(selector.substr(tag.size() + 1));
    std::ranges::replace(classes, '.', ' ');
    absl::StrAppend(&markup, " class=\"", classes, "\"");
  }
  for (const auto& [name, value] : attributes) {
    absl::StrAppend(&markup, " ", name, "=\"", EscapeHtml(value), "\"");
  }
  absl::StrAppend(&markup, ">", content.markup(), "</", tag, ">");
  return Html::Trusted(std::move(markup));
}

}  // namespace ballast::report
