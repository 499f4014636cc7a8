#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "ballast/v1/finding.pb.h"
#include "core/findings/field_path.h"
#include "core/findings/phrase.h"

namespace ballast {

// No time may be larger than this, and no duration smaller than that unless it is 0. Between them,
// sums of times and their squares stay within the range of the simulator's floats.
inline constexpr double kLargestTime = 1e12;
inline constexpr double kSmallestDuration = 1e-12;

// What readers most often have to say.
inline constexpr v1::Finding::Code kLeftOut = v1::Finding::CODE_LEFT_OUT;
inline constexpr v1::Finding::Code kAssumed = v1::Finding::CODE_ASSUMED;

// Collects what there is to say of a file or a request. The same words are kept once.
class Findings {
 public:
  using Code = v1::Finding::Code;
  using Severity = v1::Finding::Severity;

  // This many of each severity are kept.
  static constexpr int kMaxKept = 200;

  // Of a field of a request.
  void Error(const FieldPath& field, const std::string& description);
  void Warning(const FieldPath& field, Code code, const std::string& description);

  // Each of these adds an error unless the value is in its range, and returns whether it is.
  bool CheckRange(const FieldPath& field, double value, double low, double high);
  bool CheckTime(const FieldPath& field, double value) {
    return CheckRange(field, value, 0, kLargestTime);
  }

  // Names, in the findings on fields that follow, the thing that they are about, such as
  // `activity "pour"`. An empty `id` names nothing.
  void SetSubject(const char* kind, const std::string& id);

  // Of a file, in the pieces of a `Phrase`. A warning may change the answer, and a note does not.
  template <typename... Pieces>
  void Warn(Code code, const Pieces&... pieces) {
    Add(v1::Finding::SEVERITY_WARNING, code, Phrase::Of(pieces...));
  }
  template <typename... Pieces>
  void Note(Code code, const Pieces&... pieces) {
    Add(v1::Finding::SEVERITY_NOTE, code, Phrase::Of(pieces...));
  }

  // The same for one case of something that may be common. Cases with words are counted, and the
  // first is quoted. Of those without, the rows are listed.
  void WarnOf(const Phrase& instance, Code code, const Phrase& what) {
    Add(v1::Finding::SEVERITY_WARNING, code, what, instance);
  }
  void NoteOf(const Phrase& instance, Code code, const Phrase& what) {
    Add(v1::Finding::SEVERITY_NOTE, code, what, instance);
  }

  void Add(Severity severity, Code code, const Phrase& what, const Phrase& instance = {},
           const std::string& field = "");

  int error_count() const { return error_count_; }
  bool is_full() const { return error_count_ >= kMaxKept; }

  std::vector<v1::Finding> Of(Severity severity) const;

  // The errors, then the warnings, then the notes.
  std::vector<v1::Finding> All() const;

  // OK, or INVALID_ARGUMENT with the first errors.
  absl::Status ToStatus() const;

 private:
  struct Entry {
    Code code;
    std::string field;
    Phrase what;
    Phrase instances;  // The words of the first, and the places of all.
    int count = 0;
  };

  struct Shelf {
    std::vector<Entry> entries;
    std::map<std::pair<std::string, std::string>, int> positions;  // By field and words.
  };

  Phrase OfSubject(const std::string& description) const;

  std::map<Severity, Shelf> shelves_;
  int error_count_ = 0;
  std::string subject_kind_;
  std::string subject_id_;
};

// INVALID_ARGUMENT, with a line for each of the first `errors`, which stand for `count` in all. It
// is short enough for gRPC's metadata, where a long message hides its own status code.
absl::Status RefusalOf(std::vector<v1::Finding> errors, int count);

}  // namespace ballast
