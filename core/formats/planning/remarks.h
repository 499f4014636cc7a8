#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formats/problem_file.h"

namespace ballast::planning {

// What was left out or assumed, said once for each kind, with a count and an example.
class Remarks {
 public:
  // For what may change the answer. `subject` is fit to show, or empty if it is the whole file.
  void Warn(std::string_view kind, std::string_view subject = "") { Add(kind, subject, true); }

  // For what does not.
  void Note(std::string_view kind, std::string_view subject = "") { Add(kind, subject, false); }

  std::vector<std::string> warnings() const { return Sentences(true); }
  void AddTo(ProblemFile& file, const std::string& prefix = "") const;

 private:
  struct Remark {
    std::string kind;
    std::string first_subject;
    bool is_warning = false;
    int count = 0;
  };

  void Add(std::string_view kind, std::string_view subject, bool is_warning);
  std::vector<std::string> Sentences(bool of_warnings) const;

  std::vector<Remark> remarks_;  // A few dozen at most.
};

}  // namespace ballast::planning
