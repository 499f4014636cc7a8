#include "client/report/markup.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/report/escape.h"
#include "client/report/numbers.h"

namespace ballast {
namespace {

// The least of 1, 2 or 5 times a power of ten that is at least `step`.
double RoundStep(double step) {
  const double power = std::pow(10.0, std::floor(std::log10(step)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= step) return factor * power;
  }
  return 10 * power;
}

}  // namespace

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

Scale::Scale(double low, double high, int most_intervals) {
  // Ticks any closer together would get the same label.
  const double span = std::max(high - low, std::abs(high) / 100);
  const double step = span > 0 ? RoundStep(span / most_intervals) : 1;
  const double first = std::floor(low / step);
  do {
    ticks_.push_back((first + static_cast<double>(ticks_.size())) * step);
  } while (ticks_.size() < 2 || ticks_.back() < high);
}

double Scale::Percent(double value) const {
  return std::clamp(100 * (value - low()) / (high() - low()), 0.0, 100.0);
}

Attribute Scale::At(double value, const char* side) const {
  return {"style", absl::StrFormat("%s:%.2f%%", side, Percent(value))};
}

Attribute Scale::Across(double from, double to) const {
  return {"style", absl::StrFormat("left:%.2f%%;width:%.2f%%", Percent(std::min(from, to)),
                                   std::abs(Percent(to) - Percent(from)))};
}

Html Scale::Axis() const {
  Html labels;
  for (const double tick : ticks_) labels += Element("span", FormatNumber(tick), {At(tick)});
  return Element("div.axis", labels);
}

}  // namespace ballast
