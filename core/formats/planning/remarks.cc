#include "core/formats/planning/remarks.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace ballast::planning {

void Remarks::Add(std::string_view kind, std::string_view subject, bool is_warning) {
  const auto known = std::ranges::find(remarks_, kind, &Remark::kind);
  if (known != remarks_.end()) {
    ++known->count;
  } else {
    remarks_.push_back({std::string(kind), std::string(subject), is_warning, 1});
  }
}

std::vector<std::string> Remarks::Sentences(bool of_warnings) const {
  std::vector<std::string> sentences;
  for (const Remark& remark : remarks_) {
    if (remark.is_warning != of_warnings) continue;
    std::string& sentence = sentences.emplace_back(remark.kind);
    if (remark.first_subject.empty()) continue;
    absl::StrAppend(&sentence, " (", remark.count, remark.count == 1 ? ": " : ", such as ",
                    remark.first_subject, ")");
  }
  return sentences;
}

void Remarks::AddTo(ProblemFile& file, const std::string& prefix) const {
  for (const std::string& sentence : Sentences(true)) file.warnings.push_back(prefix + sentence);
  for (const std::string& sentence : Sentences(false)) file.notes.push_back(prefix + sentence);
}

}  // namespace ballast::planning
