// Builds HTML so that forgetting to escape is not possible: text becomes Html only by being
// escaped.

#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace ballast::report {

class Html {
 public:
  Html() = default;
  Html(const std::string& text);  // NOLINT(google-explicit-constructor): escaping is the default.
  Html(const char* text);         // NOLINT(google-explicit-constructor)

  // Only for markup that is part of this program.
  static Html Trusted(std::string markup);

  Html& operator+=(const Html& more);
  friend Html operator+(Html first, const Html& second) { return std::move(first += second); }

  bool empty() const { return markup_.empty(); }
  const std::string& markup() const { return markup_; }

 private:
  std::string markup_;
};

struct Attribute {
  const char* name;
  std::string value;
};

// `selector` is a tag with optional classes, as in "div.row.late".
Html Element(std::string_view selector, const Html& content = {},
             std::initializer_list<Attribute> attributes = {});

// The content of report.css.
Html Stylesheet();

}  // namespace ballast::report
