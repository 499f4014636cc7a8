#pragma once

#include <string>
#include <vector>

#include "core/findings/phrase.h"

namespace ballast {

// A paragraph of the summary and of the report. Its text is plain, and is escaped when shown.
struct Fact {
  std::string topic;  // Of at most 11 characters, such as "Levelling".
  std::string text;
  bool alarming = false;
  std::vector<Cure> cures;
};

}  // namespace ballast
