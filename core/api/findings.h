#pragma once

#include <string>

#include "absl/status/status.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/api/field_path.h"

namespace ballast {

// No time may be larger than this, and no duration smaller than that unless it is 0. Between them,
// sums of times and their squares stay within the range of the simulator's floats.
inline constexpr double kLargestTime = 1e12;
inline constexpr double kSmallestDuration = 1e-12;

// Collects what is wrong with a request.
class Findings {
 public:
  // This many errors are kept, and as many warnings.
  static constexpr int kMaxKept = 200;

  void Error(const FieldPath& field, const std::string& description);
  void Warning(const FieldPath& field, const std::string& description);

  // Each of these adds an error unless the value is in its range, and returns whether it is.
  bool CheckRange(const FieldPath& field, double value, double low, double high);
  bool CheckTime(const FieldPath& field, double value) {
    return CheckRange(field, value, 0, kLargestTime);
  }

  // Names, in the findings that follow, the thing that they are about, such as `activity "pour"`.
  // An empty `id` names nothing.
  void SetSubject(const char* kind, const std::string& id);

  int error_count() const { return error_count_; }
  bool is_full() const { return error_count_ >= kMaxKept; }
  const v1::ValidateProblemResponse& kept() const { return kept_; }

  // OK, or INVALID_ARGUMENT with the first errors, in fewer than 1,500 bytes.
  absl::Status ToStatus() const;

 private:
  void Fill(v1::Finding& finding, const FieldPath& field, const std::string& description) const;

  v1::ValidateProblemResponse kept_;
  int error_count_ = 0;
  const char* subject_kind_ = "";
  std::string subject_id_;
};

}  // namespace ballast
