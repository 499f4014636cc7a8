#include "core/api/findings.h"

#include <cmath>

#include "core/formats/errors.h"

namespace ballast {

void Findings::Error(const FieldPath& field, const std::string& description) {
  if (error_count_++ < kMaxKept) Fill(*kept_.add_errors(), field, description);
}

void Findings::Warning(const FieldPath& field, const std::string& description) {
  if (kept_.warnings_size() < kMaxKept) Fill(*kept_.add_warnings(), field, description);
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

absl::Status Findings::ToStatus() const {
  // Messages travel in gRPC's metadata, where a long one hides its own status code.
  constexpr size_t kMaxBytes = 1400;
  constexpr int kMaxShown = 10;
  if (error_count_ == 0) return absl::OkStatus();
  std::string message;
  int shown = 0;
  for (const v1::Finding& error : kept_.errors()) {
    const std::string line =
        absl::StrCat(shown > 0 ? "\n" : "", error.field(), ": ", error.description());
    if (shown == kMaxShown || message.size() + line.size() > kMaxBytes) break;
    message += line;
    ++shown;
  }
  if (shown < error_count_) {
    absl::StrAppend(&message, "\nand ", is_full() ? "at least " : "", error_count_ - shown,
                    " more");
  }
  return BadInput(message);
}

void Findings::Fill(v1::Finding& finding, const FieldPath& field,
                    const std::string& description) const {
  finding.set_field(field.ToString());
  finding.set_description(subject_id_.empty() ? description
                                              : absl::StrCat(description, " (", subject_kind_, " ",
                                                             Quoted(subject_id_), ")"));
}

}  // namespace ballast
