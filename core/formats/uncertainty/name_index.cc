#include "core/formats/uncertainty/name_index.h"

#include <fnmatch.h>

#include <algorithm>
#include <clocale>

#include "absl/strings/str_replace.h"
#include "core/formats/text/words.h"

namespace ballast::tables {
namespace {

constexpr size_t kRunSize = 3;

// In another locale, ? would stand for one byte of a character.
bool MatchesGlob(const std::string& glob, const std::string& text) {
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t before = uselocale(glob.find('?') != std::string::npos ? utf8 : nullptr);
  const bool matches = fnmatch(glob.c_str(), text.c_str(), 0) == 0;
  uselocale(before);
  return matches;
}

}  // namespace

void NameIndex::Add(std::string_view name, int position) {
  positions_[Folded(name)].push_back(position);
}

std::vector<int> NameIndex::Find(std::string_view pattern, int64_t& steps) {
  const std::string folded = Folded(pattern);
  std::vector<int> found;
  if (folded.find_first_of("*?") == std::string::npos) {
    if (const auto exact = positions_.find(folded); exact != positions_.end())
      found = exact->second;
  } else {
    const std::string glob = absl::StrReplaceAll(folded, {{"\\", "\\\\"}, {"[", "\\["}});
    for (const Entry* entry : CandidatesFor(folded)) {
      ++steps;
      if (MatchesGlob(glob, entry->first))
        found.insert(found.end(), entry->second.begin(), entry->second.end());
    }
  }
  steps += std::ssize(found);
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

const std::vector<const NameIndex::Entry*>& NameIndex::CandidatesFor(std::string_view pattern) {
  if (by_run_.empty()) {
    by_run_[""];
    for (const Entry& entry : positions_) {
      by_run_[""].push_back(&entry);
      for (size_t k = 0; k + kRunSize <= entry.first.size(); ++k) {
        std::vector<const Entry*>& holders = by_run_[{&entry.first[k], kRunSize}];
        if (holders.empty() || holders.back() != &entry) holders.push_back(&entry);
      }
    }
  }
  static const std::vector<const Entry*> none;
  const std::vector<const Entry*>* fewest = &by_run_.at("");
  for (size_t k = 0; k + kRunSize <= pattern.size(); ++k) {
    const std::string_view run = pattern.substr(k, kRunSize);
    if (run.find_first_of("*?") != std::string_view::npos) continue;
    const auto holders = by_run_.find(run);
    if (holders == by_run_.end()) return none;
    if (holders->second.size() < fewest->size()) fewest = &holders->second;
  }
  return *fewest;
}

}  // namespace ballast::tables
