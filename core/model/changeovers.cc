#include "core/model/changeovers.h"

#include <algorithm>

namespace ballast {

Changeovers::Changeovers(const std::vector<Listed>& listed, double unlisted, int initial_family)
    : unlisted_(unlisted), longest_(unlisted), initial_family_(initial_family) {
  for (const Listed& entry : listed) {
    if (entry.from >= std::ssize(listed_from_)) listed_from_.resize(entry.from + 1);
    listed_from_[entry.from].push_back(entry);
    longest_ = std::max(longest_, entry.time);
  }
  for (std::vector<Listed>& row : listed_from_) std::ranges::sort(row, {}, &Listed::to);
}

void Changeovers::StartAfter(int family, bool is_prepared, double lead) {
  initial_family_ = kPartDone;
  last_family_ = family;
  is_prepared_ = is_prepared;
  lead_ = lead;
  longest_ += std::max(0.0, -lead);
}

double Changeovers::Between(int from, int to) const {
  if (from == kPartDone) {
    return std::max(0.0,
                    (is_prepared_ && to == last_family_ ? 0 : Between(last_family_, to)) - lead_);
  }
  if (from == kNoFamily || to == kNoFamily) return 0;
  if (from < std::ssize(listed_from_)) {
    const std::vector<Listed>& row = listed_from_[from];
    const auto found = std::ranges::lower_bound(row, to, {}, &Listed::to);
    if (found != row.end() && found->to == to) return found->time;
  }
  return from == to ? 0 : unlisted_;
}

}  // namespace ballast
