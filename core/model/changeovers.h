#pragma once

#include <vector>

namespace ballast {

// The time that one resource needs between families of work. Families are numbered from 0.
class Changeovers {
 public:
  static constexpr int kNoFamily = -1;

  struct Listed {
    int from;
    int to;
    double time;
  };

  // No time at all.
  Changeovers() = default;

  // `unlisted` is the time between two different families that `listed` does not pair.
  Changeovers(const std::vector<Listed>& listed, double unlisted, int initial_family);

  double Between(int from, int to) const;

  // The most that `Between` gives. A resource has changeovers if this is positive.
  double longest() const { return longest_; }

  // Whether any is given, even one of no time.
  bool are_stated() const { return longest_ > 0 || !listed_from_.empty(); }

  int initial_family() const { return initial_family_; }

  // Makes `family` that of the last user before time 0 or, if it `is_prepared`, that of a
  // changeover since then. The first user's wait is shorter by `lead`, which is negative while that
  // goes on.
  void StartAfter(int family, bool is_prepared, double lead);

 private:
  static constexpr int kPartDone = -2;  // The initial family after `StartAfter`.

  std::vector<std::vector<Listed>> listed_from_;  // Each in order of `to`.
  double unlisted_ = 0;
  double longest_ = 0;
  int initial_family_ = kNoFamily;
  int last_family_ = kNoFamily;
  bool is_prepared_ = false;
  double lead_ = 0;
};

}  // namespace ballast
