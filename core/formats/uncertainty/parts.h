#pragma once

#include <map>
#include <vector>

#include "ballast/v1/problem.pb.h"

namespace ballast {

// An assignment that is an activity of its own runs long or short with the activity that it is part
// of. It has its share of that one's duration, from the same draw, and the risks that would reach
// it.
class PartFollower {
 public:
  // Notes each part's share, before any estimate changes the durations.
  explicit PartFollower(const v1::Problem& problem);

  // `problem` has the same activities as it had then.
  void Follow(v1::Problem& problem) const;

 private:
  struct Part {
    int position;
    double share;
  };

  std::map<int, std::vector<Part>> parts_;  // By the position of their whole.
};

}  // namespace ballast
