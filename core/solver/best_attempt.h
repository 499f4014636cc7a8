#pragma once

#include <optional>
#include <string>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/search.h"

namespace ballast {

// An order that comes close to lags and dates which no plan was found to keep.
struct Attempt {
  Plan order;          // Its edges and modes.
  std::string misses;  // What it misses at nominal durations and by how much, or empty if nothing.
};

// A short search that treats latest dates as due dates. If the problem has none, it is the first
// plan that ignores the links which can be missed. Nothing if even that finds no plan.
std::optional<Attempt> BestAttempt(const Problem& problem, const SearchSettings& settings,
                                   const Deadline& deadline);

// As `Attempt::misses`, for a plan of `problem`.
std::string DescribeMisses(const Problem& problem, const Plan& plan);

// Whether the activity has a latest date. Having to start at once, as running work does, is none.
bool HasLatestDate(const Activity& activity);

}  // namespace ballast
