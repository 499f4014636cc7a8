#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace ballast {

// Whose call it is.
struct Tenant {
  std::string name;
  bool has_neighbours = false;  // Whether the server has other tenants.
};

// Shares out something limited, such as streams or threads. A tenant with neighbours gets more only
// while it holds less than is free. So one can take half, two a third each, and so on, and a
// newcomer finds some left. Not thread-safe.
class Shares {
 public:
  explicit Shares(int64_t capacity) : free_(capacity) {}

  bool Allow(const Tenant& tenant, int64_t amount = 1) const {
    if (amount > free_) return false;
    const auto held = held_.find(tenant.name);
    return !tenant.has_neighbours || held == held_.end() || held->second < free_;
  }

  // Takes it whether or not that is allowed.
  void Take(const Tenant& tenant, int64_t amount = 1) {
    free_ -= amount;
    if ((held_[tenant.name] += amount) == 0) held_.erase(tenant.name);
  }

  void GiveBack(const Tenant& tenant, int64_t amount = 1) { Take(tenant, -amount); }

 private:
  int64_t free_;
  std::map<std::string, int64_t> held_;
};

}  // namespace ballast
