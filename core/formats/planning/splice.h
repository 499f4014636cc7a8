#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_replace.h"

namespace ballast::planning {

// A change to a file's text.
struct Splice {
  size_t offset = 0;
  std::string added;  // With "\n" between lines.
  size_t removed = 0;
};

// What is added gets the file's own line ends. What lies within a removal goes with it.
inline std::string Spliced(std::string_view text, std::vector<Splice> splices) {
  const char* line_end = text.find('\n') != std::string_view::npos ? "\n" : "\r";
  if (text.find("\r\n") != std::string_view::npos) line_end = "\r\n";
  std::ranges::stable_sort(splices, {},
                           [](const Splice& s) { return std::pair(s.offset, s.removed); });
  std::string result;
  size_t copied = 0;
  for (const auto& [offset, added, removed] : splices) {
    if (offset < copied || offset > text.size()) continue;
    result += text.substr(copied, offset - copied);
    result += absl::StrReplaceAll(added, {{"\n", line_end}});
    copied = std::min(offset + removed, text.size());
  }
  return result += text.substr(copied);
}

}  // namespace ballast::planning
