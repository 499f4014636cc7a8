#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// Some parts of a problem, by position. Gaps and capacities may differ from the problem's own.
struct Subproblem {
  struct Gap {
    int lag;
    double length;
  };
  struct Capacity {
    int resource;
    int units;
  };

  std::vector<int> activities;
  std::vector<Gap> gaps;  // Among these activities and time 0.
  std::vector<Capacity> capacities;
};

// `activities` with all resources, the links among them and, if `with_dates`, their dates.
Subproblem SubproblemOf(const Problem& problem, std::span<const int> activities, bool with_dates);

// 0, 1, 2 and so on.
std::vector<int> AllActivities(const Problem& problem);

Subproblem WholeProblem(const Problem& problem);

bool HasForeseenLink(const Problem& problem, const Subproblem& part);

// The units of `resource` among `claims`, or 0.
int UnitsOf(std::span<const Claim> claims, int resource);

}  // namespace ballast
