#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/report/fact.h"

namespace ballast {

// What the caller knows beside a problem and its result.
struct Annotations {
  // Paragraphs that follow the facts about the plan.
  std::vector<Fact> notes;

  // By resource id, how many of the problem's units make one of the user's, where that is not 1.
  std::map<std::string, int> unit_scales;
};

}  // namespace ballast
