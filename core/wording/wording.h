#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/model/conflict.h"
#include "core/model/problem.h"
#include "core/temporal/edge.h"

// Plain words for the parts of conflicts, with the user's ids and dates. What can open a message
// gives names beside ids; the lists that follow give ids alone.

namespace ballast {

// The number that a problem states for a lag of this kind and gap.
double StatedValue(Lag::Kind kind, double gap);

// The links that these positions in `Problem::lags()`, in rising order, are sides of.
std::vector<int> LinksAmong(const Problem& problem, std::span<const int> lags);

// `"pour"`.
std::string QuotedId(const std::string& id);

// `"A10" (Pour the slab)`, or just the id if the activity has no other name.
std::string NameOf(const Problem& problem, int activity);

// `"a", "b" and "c"`, with their names. Like every list here, a long one ends in a count.
std::string ListActivities(const Problem& problem, std::span<const int> activities);

// Their ids, each once, and without kOrigin.
std::vector<std::string> IdsOf(const Problem& problem, std::span<const int> activities);

// An amount of a resource as people count it, such as `0.5`.
std::string DescribeUnits(const Problem& problem, int resource, int64_t units);

// `"crew" and "pump"`.
std::string ListResources(const Problem& problem, std::span<const int> resources);

// `"a" before "b" and the start of "b" before "c"`.
std::string ListEdges(const Problem& problem, std::span<const Edge> edges);

// `"a" keeps "vat" until "b" starts`, for each hold of `activities` on `resources`. May be empty.
std::string ListHolds(const Problem& problem, std::span<const int> activities,
                      std::span<const int> resources);

// `"b" must start at most 4 after "a" finishes`, with their names. `lag` is one of the problem's.
std::string DescribeLag(const Problem& problem, const Lag& lag);

// The same for several positions in `Problem::lags()`.
std::string ListLags(const Problem& problem, std::span<const int> lags);

// `"vat" needs a changeover of 2 between "a" and "b"`, with their names. `first` may be kOrigin.
std::string DescribeChangeover(const Problem& problem, int resource, int first, int second);

// `Raise the capacity of "crew" by 1, to 4.`
std::string DescribeRemedy(const Problem& problem, const Conflict::CapacityRemedy& remedy);
std::string DescribeRemedy(const Problem& problem, const Conflict::LagRemedy& remedy);

}  // namespace ballast
