#include "core/findings/errors.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "core/base/utf8.h"
#include "core/findings/findings.h"

namespace ballast {
namespace {

constexpr size_t kMaxQuotedBytes = 64;

// Levenshtein's distance, ignoring letter case.
int EditDistance(std::string_view a, std::string_view b) {
  std::vector<int> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    int diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const int cost = absl::ascii_tolower(letter) == absl::ascii_tolower(b[j]) ? 0 : 1;
      const int best = std::min({diagonal + cost, row[j] + 1, row[j + 1] + 1});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

}  // namespace

absl::Status BadField(const std::string& field, const std::string& description) {
  Findings findings;
  findings.Error(field.c_str(), description);
  return findings.ToStatus();
}

absl::Status At(const Phrase& place, const absl::Status& status) {
  return absl::IsInvalidArgument(status) ? BadInput(place, ": ", status) : status;
}

absl::Status CheckLimit(int64_t count, int limit, const char* things) {
  if (count <= limit) return absl::OkStatus();
  return BadInput("there are ", count, " ", things, ", and the limit is ", limit);
}

std::string Quoted(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty() && quoted.size() <= kMaxQuotedBytes) {
    const auto [bytes, code] = TakeCharacter(text);
    if (!code) {
      absl::StrAppendFormat(&quoted, "\\x%02x", static_cast<unsigned char>(bytes.front()));
    } else if (IsControl(*code)) {
      absl::StrAppendFormat(&quoted, "\\u%04x", uint32_t{*code});
    } else {
      if (bytes == "\"" || bytes == "\\") quoted += '\\';
      quoted += bytes;
    }
  }
  return quoted + (text.empty() ? "\"" : "...\"");
}

std::string Suggestion(std::string_view typed, const std::vector<std::string>& words) {
  if (typed.size() > kMaxQuotedBytes) return "";
  const std::string* nearest = nullptr;
  int least = std::min<int>(3, (std::ssize(typed) + 1) / 3) + 1;
  for (const std::string& word : words) {
    if (std::abs(std::ssize(word) - std::ssize(typed)) >= least) continue;
    if (const int distance = EditDistance(typed, word); distance < least) {
      least = distance;
      nearest = &word;
    }
  }
  return nearest == nullptr ? "" : absl::StrCat("; did you mean ", Quoted(*nearest), "?");
}

}  // namespace ballast
