#include "server/store/labels.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/findings/errors.h"
#include "server/base/text.h"

namespace ballast {
namespace {

constexpr size_t kMaxLabels = 64;
constexpr size_t kMaxKeyBytes = 63;
constexpr size_t kMaxValueBytes = 255;

bool IsShortLine(const std::string& text, size_t max_bytes) {
  return text.size() <= max_bytes && std::ranges::none_of(text, absl::ascii_iscntrl);
}

}  // namespace

absl::Status CheckLabels(const Labels& labels, absl::string_view field) {
  if (labels.size() > kMaxLabels) {
    return BadField(static_cast<std::string>(field),
                    absl::StrCat("there are more than the limit of ", kMaxLabels));
  }
  for (const auto& [key, value] : labels) {
    const std::string place =
        absl::StrCat(field, "[\"", absl::Utf8SafeCEscape(Abbreviate(key, kMaxKeyBytes)), "\"]");
    if (key.empty() || absl::StrContains(key, '=') || !IsShortLine(key, kMaxKeyBytes)) {
      return BadField(place, absl::StrCat("a key has 1 to ", kMaxKeyBytes,
                                          " bytes, with no \"=\" or control character"));
    }
    if (!IsShortLine(value, kMaxValueBytes)) {
      return BadField(place, absl::StrCat("a value has at most ", kMaxValueBytes,
                                          " bytes, with no control character"));
    }
  }
  return absl::OkStatus();
}

std::string WriteLabel(const std::string& key, const std::string& value) {
  return absl::StrCat("\n", key, "=", value, "\n");
}

std::string WriteLabels(const Labels& labels) {
  std::set<std::string> lines;
  for (const auto& [key, value] : labels) lines.insert(WriteLabel(key, value));
  return absl::StrJoin(lines, "");
}

Labels ReadLabels(const std::string& text) {
  Labels labels;
  for (const absl::string_view line : absl::StrSplit(text, '\n', absl::SkipEmpty())) {
    std::pair<std::string, std::string> label = absl::StrSplit(line, absl::MaxSplits('=', 1));
    labels[label.first] = std::move(label.second);
  }
  return labels;
}

}  // namespace ballast
