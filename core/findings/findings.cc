#include "core/findings/findings.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "absl/strings/str_join.h"
#include "ballast/errors.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

// "row 2: ", or "rows 2, 5, 9: ", cut short if there are many.
std::string RowPrefix(std::span<const int> rows) {
  constexpr size_t kMostListed = 20;
  if (rows.empty()) return "";
  const size_t listed = std::min(rows.size(), kMostListed);
  return absl::StrCat(
      rows.size() == 1 ? "row " : "rows ", absl::StrJoin(rows.first(listed), ", "),
      listed < rows.size() ? absl::StrCat(" and ", rows.size() - listed, " more") : "", ": ");
}

}  // namespace

void Findings::Error(const FieldPath& field, const std::string& description) {
  Add(v1::Finding::SEVERITY_ERROR, v1::Finding::CODE_INVALID, OfSubject(description), {},
      field.ToString());
}

void Findings::Warning(const FieldPath& field, Code code, const std::string& description) {
  Add(v1::Finding::SEVERITY_WARNING, code, OfSubject(description), {}, field.ToString());
}

bool Findings::CheckRange(const FieldPath& field, double value, double low, double high) {
  if (!std::isfinite(value)) {
    Error(field, "must be a finite number");
  } else if (value < 0 && low == 0) {
    Error(field, absl::StrCat("must not be negative, but is ", value));
  } else if (value < low || value > high) {
    Error(field, absl::StrCat("must be between ", low, " and ", high, ", but is ", value));
  } else {
    return true;
  }
  return false;
}

void Findings::SetSubject(const char* kind, const std::string& id) {
  subject_kind_ = kind;
  subject_id_ = id;
}

Phrase Findings::OfSubject(const std::string& description) const {
  if (subject_id_.empty()) return description;
  Phrase phrase = Phrase::Of(description, " (", subject_kind_, " ", Quoted(subject_id_), ")");
  if (subject_kind_ == "activity") phrase.Append(OfActivity(subject_id_));
  if (subject_kind_ == "resource") phrase.Append(OfResource(subject_id_));
  return phrase;
}

void Findings::Add(Severity severity, Code code, const Phrase& what, const Phrase& instance,
                   const std::string& field) {
  auto& [entries, positions] = shelves_[severity];
  auto found = positions.find({field, what.text});
  if (found == positions.end()) {
    error_count_ += severity == v1::Finding::SEVERITY_ERROR ? 1 : 0;
    if (entries.size() == kMaxKept) return;
    found = positions.emplace(std::pair(field, what.text), entries.size()).first;
    entries.push_back({code, field, what});
  }
  Entry& entry = entries[found->second];
  Phrase& instances = entry.instances;
  if (!instance.rows.empty() && !instances.rows.empty() && instance.text.empty() &&
      instances.rows.back() == instance.rows.back()) {
    return;
  }
  const size_t first_words = entry.count++ == 0 ? instance.text.size() : instances.text.size();
  instances.Append(instance);
  instances.text.resize(first_words);
}

std::vector<v1::Finding> Findings::Of(Severity severity) const {
  std::vector<v1::Finding> findings;
  if (!shelves_.contains(severity)) return findings;
  for (const auto& [code, field, what, instances, count] : shelves_.at(severity).entries) {
    const Phrase whole =
        instances.text.empty()
            ? Phrase::Of(RowPrefix(instances.rows), instances, what)
            : Phrase::Of(what, " (", count, count == 1 ? ": " : ", such as ", instances, ")");
    findings.emplace_back(whole.ToFinding(severity, code)).set_field(field);
  }
  return findings;
}

std::vector<v1::Finding> Findings::All() const {
  std::vector<v1::Finding> all;
  for (const auto& shelf : shelves_) std::ranges::move(Of(shelf.first), std::back_inserter(all));
  return all;
}

absl::Status Findings::ToStatus() const {
  return error_count_ == 0 ? absl::OkStatus()
                           : RefusalOf(Of(v1::Finding::SEVERITY_ERROR), error_count_);
}

absl::Status RefusalOf(std::vector<v1::Finding> errors, int count) {
  constexpr size_t kMostBytes = 1400;
  constexpr int kMostShown = 15;
  std::string message;
  int shown = 0;
  for (const v1::Finding& error : errors) {
    const std::string line = absl::StrCat(shown > 0 ? "\n" : "", error.field(),
                                          error.field().empty() ? "" : ": ", error.description());
    if (shown == kMostShown || (shown > 0 && message.size() + line.size() > kMostBytes)) break;
    message += Utf8Prefix(line, kMostBytes);
    ++shown;
  }
  if (shown < count) {
    absl::StrAppend(&message, "\nand ", count >= Findings::kMaxKept ? "at least " : "",
                    count - shown, " more");
  }
  errors.resize(shown);
  return WithErrors(absl::InvalidArgumentError(message), errors);
}

}  // namespace ballast
