#pragma once

#include <string>

namespace ballast {

// A paragraph of the summary and of the report. Its text is plain, and is escaped when shown.
struct Fact {
  std::string topic;  // Of at most 11 characters, such as "Levelling".
  std::string text;
  bool alarming = false;
};

}  // namespace ballast
