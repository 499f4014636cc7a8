#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

#include "absl/strings/str_cat.h"

namespace ballast {

// Joins the phrases for `items`, with `last` before the final one. A long list ends in a count of
// the rest.
template <typename Range, typename Phrase>
std::string JoinPhrases(const Range& items, const char* separator, const char* last,
                        Phrase phrase) {
  constexpr size_t kLongestList = 12;
  std::string text;
  const size_t shown = std::min(items.size(), kLongestList);
  for (size_t k = 0; k < shown; ++k) {
    if (k > 0) text += k + 1 == items.size() ? last : separator;
    text += phrase(items[k]);
  }
  if (shown < items.size()) absl::StrAppend(&text, last, items.size() - shown, " more");
  return text;
}

// `a, b and c`.
template <typename Range, typename Phrase>
std::string ListWords(const Range& items, Phrase phrase) {
  return JoinPhrases(items, ", ", " and ", phrase);
}

// `a; b; and c`.
template <typename Range, typename Phrase>
std::string ListClauses(const Range& items, Phrase phrase) {
  return JoinPhrases(items, "; ", "; and ", phrase);
}

}  // namespace ballast
